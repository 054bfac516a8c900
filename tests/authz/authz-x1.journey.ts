import { status } from '@grpc/grpc-js';
import { RpcError, statusName } from '../../harness/clients/grpc/errors.js';
import { CALLS, ONE_CALL_PER_SERVICE, statusOfCall } from '../../harness/dut/harmless-calls.js';
import { expectRejection, skipping } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { Unmet } from '../../harness/journey/unmet.js';
import { ConnectionError } from '../../harness/support/errors.js';
import { ProbeResponse_Action as Action } from '../../proto/gen/gnsi/authz_pb.js';
import { nameIn } from '../common/enums.js';
import { AuthzFrame, PROBE } from './frame.js';
import { authz } from './requirements.js';

const { get, probe, callsAdmitted } = authz.default;

export default journey(
  'Authz-X1',
  { title: 'Factory state', needs: ['authz'], runs: 'first', requirements: [get, probe, callsAdmitted] },
  async (context) => {
    const { dut, check } = context;
    const frame = await AuthzFrame.bare(context);
    await frame.requireFactoryState();

    expectRejection(check(get).on(CALLS.authzGet), await frame.get(), status.FAILED_PRECONDITION);

    for (const call of ONE_CALL_PER_SERVICE.filter(
      ({ service }) => !dut.profile.lacks.some((name) => name === service),
    )) {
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
        for (const role of ['admin', 'nobody']) {
          const { action, version } = await frame.probe(role, call.rpc);
          check(probe, `${role} on ${call.rpc}`)
            .on(PROBE)
            .equal(`${nameIn(Action, action)}, version "${version}"`, 'PERMIT, version ""');
        }
      });
    }

    const cancelled = frame.allowAll();
    await frame.offer(cancelled);
    const after = await dut.eventually(
      () => frame.get(),
      (answer) => answer instanceof RpcError,
    );
    const again = check(get, 'after a cancelled upload');
    const mismatch = { subject: 'Get after a cancelled first upload', expected: 'no policy', actual: 'the upload' };
    if (after instanceof RpcError || after.version !== cancelled.version)
      expectRejection(again, after, status.FAILED_PRECONDITION);
    else again.skip(new Unmet(authz.rotate.rollbackOnBreak, mismatch));
  },
);
