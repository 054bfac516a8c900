import { status } from '@grpc/grpc-js';
import { CALLS, ONE_CALL_PER_SERVICE, orRefusal, RpcError, statusName, statusOfCall } from '../../harness/kit/grpc.js';
import { ConnectionError, expectRejection, journey, skipping, Unmet } from '../../harness/kit/journey.js';
import { ProbeResponse_Action as Action } from '../../proto/gen/gnsi/authz_pb.js';
import { nameIn } from '../common/enums.js';
import { EVERY_RPC } from '../common/every-rpc.js';
import { authz } from './requirements.js';
import { AuthzFrame, PROBE } from './tools/frame.js';

const { get, probe, callsAdmitted } = authz.default;

const WITHOUT_POLICY = 'PERMIT, version ""';
const READS = EVERY_RPC.filter(
  ({ method, isEndless }) => !isEndless && !/^(Rotate|Delete|Reboot$|Set$|Modify$|Ping$)/.test(method.name),
);

export default journey(
  'Authz-X1',
  { title: 'Factory state', needs: ['authz'], runs: 'first', requirements: [get, probe, callsAdmitted] },
  async (context) => {
    const { dut, check } = context;
    const frame = await AuthzFrame.bare(context);
    await frame.requireFactoryState();

    async function answerFor(role: string, rpc: string): Promise<string> {
      const { action, version } = await frame.probe(role, rpc);
      return `${nameIn(Action, action)}, version "${version}"`;
    }

    expectRejection(check(get).on(CALLS.authzGet), await frame.get(), status.FAILED_PRECONDITION);

    for (const call of READS.filter(({ service }) => !dut.profile.lacks.some((name) => name === service))) {
      const code = await statusOfCall(dut, dut.connection(call.service), call).catch((error: unknown) => {
        // A service with a port of its own may well be switched off.
        if (error instanceof ConnectionError && call.service !== 'gnsi') return status.UNIMPLEMENTED;
        throw error;
      });
      if (code === status.UNIMPLEMENTED) continue;
      check(callsAdmitted, call.rpc)
        .on(call)
        .holds(code !== status.PERMISSION_DENIED && code !== status.UNAUTHENTICATED, 'admitted', statusName(code));
      await skipping(check, [probe], async () => {
        for (const role of ONE_CALL_PER_SERVICE.includes(call) ? ['admin', 'nobody'] : ['nobody'])
          check(probe, `${role} on ${call.rpc}`)
            .on(PROBE)
            .equal(await answerFor(role, call.rpc), WITHOUT_POLICY);
      });
    }

    const own = await frame.ownCalls();
    const telltales = frame.overlay ? [] : own.served.slice(0, 1);
    const cancelled = frame.overlay ? frame.allowAll() : frame.denyingTester(telltales);
    const rotation = await orRefusal(frame.stage(cancelled));
    await own.denied(dut, telltales);
    if (!(rotation instanceof RpcError)) await rotation.abandon();
    const after = await dut.eventually(
      () => frame.get(),
      (answer) => answer instanceof RpcError,
    );
    const again = check(get, 'after a cancelled upload');
    const mismatch = { subject: 'Get after a cancelled first upload', expected: 'no policy', actual: 'the upload' };
    if (!(after instanceof RpcError) && after.version === cancelled.version)
      return again.skip(new Unmet(authz.rotate.rollbackOnBreak, mismatch));
    if (!expectRejection(again, after, status.FAILED_PRECONDITION)) return;

    const [left] = await dut.eventually(
      () => own.denied(dut, telltales),
      (calls) => calls.length === 0,
    );
    if (left) {
      const subject = `a real call of ${left.rpc}, after a cancelled first upload that denied it`;
      check(callsAdmitted).skip(
        new Unmet(authz.rotate.rollbackOnBreak, { subject, expected: 'admitted', actual: 'denied' }),
      );
    }
    if (frame.hasProbe)
      check(probe, 'after a cancelled upload').equal(
        await dut.eventually(
          () => answerFor('nobody', CALLS.gnmiGet.rpc),
          (answer) => answer === WITHOUT_POLICY,
        ),
        WITHOUT_POLICY,
      );
  },
);
