import { answerText, CALLS, orRefusal, RpcError } from '../../harness/kit/grpc.js';
import { journey, NotTried, restingOn, Skip, skipping } from '../../harness/kit/journey.js';
import { Authz, ProbeResponse_Action as Action } from '../../proto/gen/gnsi/authz_pb.js';
import { nameIn } from '../common/enums.js';
import { testerNames } from '../common/tester.js';
import { authz } from './requirements.js';
import { enforcementOf } from './tools/enforcement.js';
import { AuthzFrame, PROBE } from './tools/frame.js';
import { isRight, judgeOutcomes } from './tools/outcomes.js';
import { denied } from './tools/policies.js';

const { principalPatterns, denyFirst } = authz.eval;
const { noCertificate } = authz.identity;

export default journey(
  'Authz-X12',
  {
    title: 'The empty name',
    needs: ['authz'],
    allow: ['policy-uploads'],
    requirements: [principalPatterns, noCertificate],
  },
  async (context) => {
    const frame = await AuthzFrame.open(context);
    await skipping(context.check, [principalPatterns], () => judgeLoneStar(frame));
    await skipping(context.check, [noCertificate], () => judgeEmptyPrincipal(frame));
  },
);

/** By a deny rule, since the rule that keeps the tester in may allow the empty name everything. */
async function judgeLoneStar(frame: AuthzFrame): Promise<void> {
  const { dut, check } = frame;
  await dut.services.require(Authz.method.probe);
  const [starred, control] = [CALLS.gnoiPing, CALLS.gnmiSet];
  const allow = [{ name: 'anyone', request: { paths: [starred.rpc, control.rpc] } }];
  const deny = [
    ...frame.testerDenials([starred], 'star').map((rule) => ({ ...rule, source: { principals: ['*'] } })),
    ...frame
      .testerDenials([control], 'named')
      .map((rule) => ({ ...rule, source: { principals: [...testerNames(dut), 'nobody'] } })),
  ];
  await frame.within({ allow, deny }, async () => {
    if (await frame.permits(denied('anyone', starred))) throw restingOn(denyFirst, 'a deny rule for "*" denies nobody');
    const row = check(principalPatterns, 'Probe of the empty user, under a deny rule for "*"');
    const plain = await orRefusal(dut.call(Authz.method.probe, { user: '', rpc: control.rpc }));
    if (plain instanceof RpcError) return row.doesNotApply(`Probe of the empty user is ${answerText(plain)}`);
    if (plain.action !== Action.PERMIT)
      return row.doesNotApply('Probe denies the empty user, or takes it for the caller');
    const { action } = await dut.call(Authz.method.probe, { user: '', rpc: starred.rpc });
    row.on(PROBE).equal(nameIn(Action, action), 'PERMIT');
  });
}

async function judgeEmptyPrincipal(frame: AuthzFrame): Promise<void> {
  const { dut, check } = frame;
  const [enforcement, { tester }] = [await enforcementOf(frame), await frame.ownCalls()];
  if (enforcement instanceof Skip) throw enforcement;
  if (!enforcement.isLive) throw restingOn(authz.rotate.enforcedBeforeFinalize, 'real calls do not follow an upload');
  const call = enforcement.calls.findLast(({ service }) => {
    const { tls } = dut.config.grpc[service];
    return tls && !tls.cert;
  });
  if (!call) throw new NotTried('it needs a testbed that uses TLS without a client certificate');
  const deny = frame.testerDenials([call], 'the empty name').map((rule) => ({ ...rule, source: { principals: [''] } }));
  const rotation = await frame.stageAsSetUp(frame.policyOf({ allow: [], deny }));
  const cells = [denied('a caller without a certificate, under a deny rule for ""', call)];
  judgeOutcomes(
    check,
    noCertificate,
    await dut.eventually(
      () => tester.make(cells),
      (all) => all.every(isRight),
    ),
  );
  await rotation.abandon();
}
