import { status } from '@grpc/grpc-js';
import { CALLS } from '../../harness/dut/harmless-calls.js';
import { journey } from '../../harness/journey/journey.js';
import { NotTried } from '../../harness/support/errors.js';
import { AuthzFrame } from './frame.js';
import { denied, permitted, ruleFor, type Rules } from './policies.js';
import { codeText, RealCalls, type RealCell } from './real-calls.js';
import { authz } from './requirements.js';

const { noLocalAccount, dnsAndSubject } = authz.identity;
const { gnoiTime, gnmiCapabilities } = CALLS;

const DNS_NAME = 'client.gnsi-conformance.example';
const COMMON_NAME = 'gnsi-conformance-subject';
const principals = [DNS_NAME, `CN=${COMMON_NAME}`, COMMON_NAME];

const SPIFFE = permitted('no-account', gnoiTime);
const SPIFFE_DENIED = denied('no-account', gnmiCapabilities);
// Each caller needs its name both to be let in to one RPC and to be kept out of another.
const OTHER_NAMES: RealCell[] = [
  { role: 'a DNS SAN', certificate: { commonName: 'gnsi-conformance-dns', dnsName: DNS_NAME } },
  { role: 'a Subject alone', certificate: { commonName: COMMON_NAME } },
].flatMap((caller) => [
  { ...caller, call: gnoiTime, isPermitted: true },
  { ...caller, call: gnmiCapabilities, isPermitted: false },
]);

const RULES: Rules = {
  allow: [
    ruleFor(SPIFFE.role, gnoiTime.rpc),
    { name: 'by name', source: { principals }, request: { paths: [gnoiTime.rpc] } },
    { name: 'anyone', request: { paths: [gnmiCapabilities.rpc] } },
  ],
  deny: [
    ruleFor(SPIFFE.role, gnmiCapabilities.rpc),
    { name: 'by name', source: { principals }, request: { paths: [gnmiCapabilities.rpc] } },
  ],
};

export default journey(
  'Authz-X5',
  { title: 'Caller identity', needs: ['authz'], requirements: [noLocalAccount, dnsAndSubject] },
  async (context) => {
    const frame = await AuthzFrame.open(context);
    const calls = await RealCalls.prepare(frame, [SPIFFE, SPIFFE_DENIED, ...OTHER_NAMES]);
    const control = calls.control(SPIFFE);
    if (typeof calls.site === 'string' || control === status.UNIMPLEMENTED) throw new NotTried(calls.whyNothing);
    if (!context.check(noLocalAccount, 'under a policy that allows everything').equal(codeText(control), 'OK'))
      throw new NotTried(calls.whyNothing);

    await frame.within(RULES, async () => {
      await calls.requireEnforced(SPIFFE_DENIED);
      await calls.judge(noLocalAccount, [SPIFFE]);
      await calls.judge(dnsAndSubject, OTHER_NAMES);
    });
  },
);
