// A user's policy takes the place of the device's own, so it needs the consents of the suite's, and the same way back.
import type { MessageShape } from '@bufbuild/protobuf';
import { status } from '@grpc/grpc-js';
import { Authz, ProbeResponse_Action as Action, type RotateAuthzRequestSchema } from '../../proto/gen/gnsi/authz_pb.js';
import type { RotateRequestSchema } from '../../proto/gen/gnsi/pathz_pb.js';
import { orRefusal, RpcError } from '../clients/grpc/errors.js';
import type { Dut } from '../dut/dut.js';
import { CALLS, statusOfCall } from '../dut/harmless-calls.js';
import { AUTHZ_ROTATION, installedPolicy, POLICY_SERVICES, type PolicyService } from '../dut/policies.js';
import { TEST_NAMES } from '../dut/test-names.js';
import type { JourneyContext } from '../journey/journey.js';
import { requireChannel } from '../safety/way-back.js';
import { CannotJudge, NotTried } from '../support/errors.js';
import type { Guard } from './guard.js';

type Request = typeof RotateAuthzRequestSchema | typeof RotateRequestSchema;

/** One for each service and journey, since the policy to bring back is the one that the journey found. */
export class PolicyGuard implements Guard<Request> {
  private canUndoFinalize: boolean | undefined;

  constructor(
    private readonly context: JourneyContext,
    private readonly name: PolicyService['name'],
  ) {}

  async admit({ rotateRequest }: MessageShape<Request>): Promise<void> {
    const { name } = this;
    const { dut, changes } = this.context;
    changes.admit(`${name}-policy:displacing`);
    if (rotateRequest.case === 'uploadRequest' && !TEST_NAMES.version.matches(rotateRequest.value.version))
      throw new CannotJudge(
        "a policy has to have a version from testVersion(), or its undo could not tell it from the operator's",
      );
    if (this.canUndoFinalize !== undefined) return;

    const service = POLICY_SERVICES[name];
    await dut.services.require(service.rpcs.get);
    const saved = await installedPolicy(dut, service);
    const removal = (!saved && dut.profile[name].removal) || undefined;
    await requireChannel(dut, removal ?? []);
    changes.anticipate({
      kind: `${name}-policy`,
      description: `a test ${name} policy`,
      undo: [{ do: 'policy', service: name, saved, removal }],
    });
    this.canUndoFinalize = (saved ?? removal) !== undefined;
  }

  async finalizing(): Promise<typeof AUTHZ_ROTATION.finalize> {
    const { name } = this;
    const { dut, changes } = this.context;
    changes.admit(`${name}-policy:finalized`);
    if (!this.canUndoFinalize)
      throw new NotTried(
        `the device has no ${name} policy to put back, and the profile no way to remove one (profile.${name}.removal)`,
      );
    if (name === 'authz') await requireWayBack(dut);
    return AUTHZ_ROTATION.finalize;
  }
}

/** By real calls and by Probe, since a faulty device may enforce an upload only once it is finalized. */
async function requireWayBack(dut: Dut): Promise<void> {
  const connection = dut.dial('gnsi');
  const { login, tls } = dut.config.grpc.gnsi;
  // With a client certificate, the device may know the tester by another name.
  const user = tls && tls.cert ? undefined : login?.username;
  try {
    for (const call of [CALLS.authzGet, CALLS.authzRotate]) {
      const probed =
        user !== undefined && (await orRefusal(connection.call(Authz.method.probe, { user, rpc: call.rpc })));
      const isDenied =
        (await statusOfCall(dut, connection, call)) === status.PERMISSION_DENIED ||
        (probed && !(probed instanceof RpcError) && probed.action === Action.DENY);
      if (isDenied)
        throw new CannotJudge(
          `the policy is not finalized, since it denies ${call.rpc} to the testbed's account. Add a rule that allows it`,
        );
    }
  } finally {
    connection.close();
  }
}
