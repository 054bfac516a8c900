import { status } from '@grpc/grpc-js';
import { CALLS } from '../../harness/dut/harmless-calls.js';
import { journey } from '../../harness/journey/journey.js';
import { restingOn } from '../../harness/journey/unmet.js';
import { TEST_COMMON_NAME, TEST_DNS_NAME } from '../../harness/safety/authz-overlay.js';
import type { Rules } from '../../harness/safety/authz-policy.js';
import { NotTried } from '../../harness/support/errors.js';
import { CertificateCalls } from './certificate-calls.js';
import { AuthzFrame } from './frame.js';
import { codeText, judgeOutcomes, type RealCell } from './outcomes.js';
import { allowing } from './overlay.js';
import { denied, permitted, ruleFor } from './policies.js';
import { authz } from './requirements.js';

const { noLocalAccount, dnsAndSubject } = authz.identity;
const { gnoiTime, gnmiCapabilities } = CALLS;

const principals = [TEST_DNS_NAME, `CN=${TEST_COMMON_NAME}`, TEST_COMMON_NAME];

const SPIFFE = permitted('no-account', gnoiTime);
const SPIFFE_DENIED = denied('no-account', gnmiCapabilities);
// Each caller needs its name both to be let in to one RPC and to be kept out of another.
const OTHER_NAMES: RealCell[] = [
  { role: 'a DNS SAN', certificate: { commonName: 'gnsi-conformance-dns', dnsName: TEST_DNS_NAME } },
  { role: 'a Subject alone', certificate: { commonName: TEST_COMMON_NAME } },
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
    const { dut, check } = context;
    const frame = await AuthzFrame.open(context);
    const { overlay } = frame;
    const cells = [SPIFFE, SPIFFE_DENIED, ...OTHER_NAMES];
    const isOpen = (cell: RealCell): boolean | undefined =>
      overlay?.decides(allowing(cells), { ...cell, isPermitted: true });
    if (overlay && !cells.every(isOpen)) throw frame.hiddenByOverlay();
    const calls = await CertificateCalls.anywhere(frame, cells);

    const control = calls.control(SPIFFE);
    if (control === status.UNIMPLEMENTED) throw new NotTried(`the server does not implement ${gnoiTime.rpc}`);
    if (control === status.UNAUTHENTICATED && dut.config.grpc.gnsi.login)
      throw new NotTried('the server wants a password beside a certificate. Set it to let certificates log in');
    // It may be the operator's policy that still decides.
    if (control === status.PERMISSION_DENIED && overlay && !overlay.admits(SPIFFE)) throw frame.hiddenByOverlay();
    if (control !== status.OK) {
      check(noLocalAccount, 'under a policy that allows everything').equal(codeText(control), 'OK');
      return check(dnsAndSubject).skip(restingOn(noLocalAccount, 'a client without an account is turned away'));
    }

    await frame.within(RULES, async () => {
      if (!(await calls.enforces(SPIFFE_DENIED)))
        throw restingOn(authz.rotate.enforcedBeforeFinalize, 'real calls do not follow an upload');
      judgeOutcomes(check, noLocalAccount, await calls.observe([SPIFFE]));
      const outcomes = await calls.observe(OTHER_NAMES);
      judgeOutcomes(check, dnsAndSubject, outcomes);
      // An overlay lets callers in by name even in the control, so one that was turned away there may not have been matched.
      if (overlay && OTHER_NAMES.some((cell) => calls.control(cell) === status.PERMISSION_DENIED))
        check(dnsAndSubject).skip(frame.hiddenByOverlay());
    });
  },
);
