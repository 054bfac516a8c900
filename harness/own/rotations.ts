// Rotations by a user's own journey. They reach only what the journey has made, or what the run can bring back.
import {
  create,
  fromBinary,
  toBinary,
  type DescMessage,
  type DescMethod,
  type MessageInitShape,
  type MessageShape,
} from '@bufbuild/protobuf';
import { Authz } from '../../proto/gen/gnsi/authz_pb.js';
import { Certz, type RotateCertificateRequestSchema } from '../../proto/gen/gnsi/certz_pb.js';
import {
  Credentialz,
  type RotateAccountCredentialsRequestSchema,
  type RotateHostParametersRequestSchema,
} from '../../proto/gen/gnsi/credentialz_pb.js';
import { Pathz } from '../../proto/gen/gnsi/pathz_pb.js';
import { rpcName } from '../clients/grpc/connection.js';
import { RpcError } from '../clients/grpc/errors.js';
import { finalizeInTime } from '../clients/grpc/rotation.js';
import { ACCOUNT_ROTATION } from '../dut/credentialz.js';
import { TEST_NAMES } from '../dut/test-names.js';
import type { JourneyContext } from '../journey/journey.js';
import { profileChange } from '../operations/profile-change.js';
import { publicLine } from '../pki/ssh-keys.js';
import { listsProfile } from '../safety/ssl-profile-step.js';
import { CannotJudge, NotTried } from '../support/errors.js';
import type { Guard } from './guard.js';
import { PolicyGuard } from './policy-guard.js';
import type * as api from './public-types.js';

const METHODS = {
  authz: Authz.method.rotate,
  pathz: Pathz.method.rotate,
  certz: Certz.method.rotate,
  account: Credentialz.method.rotateAccountCredentials,
  host: Credentialz.method.rotateHostParameters,
};

type Kind = keyof typeof METHODS;

/** By name, since the user may have generated the method from the upstream protos. */
function kindOf(method: Pick<DescMethod, 'name' | 'parent'>): Kind | undefined {
  return (Object.keys(METHODS) as Kind[]).find((kind) => rpcName(METHODS[kind]) === rpcName(method));
}

export function isRotation(method: Pick<DescMethod, 'name' | 'parent'>): boolean {
  return kindOf(method) !== undefined;
}

export class OwnRotations {
  /** Those that the journey has made. */
  readonly accounts = new Set<string>();
  private readonly sslProfiles = new Set<string>();
  private readonly policies: Record<'authz' | 'pathz', PolicyGuard>;
  private hasReadHost = false;

  constructor(private readonly context: JourneyContext) {
    this.policies = { authz: new PolicyGuard(context, 'authz'), pathz: new PolicyGuard(context, 'pathz') };
  }

  async addSslProfile(): Promise<string> {
    const { dut, changes } = this.context;
    await dut.services.require(Certz.method.deleteProfile);
    const id = TEST_NAMES.sslProfile.next();
    await changes.make(profileChange(id), () => dut.call(Certz.method.addProfile, { sslProfileId: id }));
    // A device may take an id that it does not know for its live profile.
    if (
      !(await dut.eventually(
        () => listsProfile(dut, id),
        (isListed) => isListed !== false,
      ))
    )
      throw new NotTried('GetProfileList does not show an added SSL profile, so none is rotated');
    this.sslProfiles.add(id);
    return id;
  }

  async begin<In extends DescMessage, Out extends DescMessage>(
    method: api.Method<In, Out>,
    first: MessageInitShape<In>,
  ): Promise<api.Rotation<In, Out>> {
    const kind = kindOf(method);
    if (!kind) throw new CannotJudge(`${rpcName(method)} is no rotation of gNSI. Use "dut.open" for it`);
    const guard = this.guardOf(kind);
    const ours: DescMessage = METHODS[kind].input;
    async function admit(request: MessageInitShape<In>): Promise<void> {
      const message = converted(method.input, request, ours);
      if (isFinalize(message))
        throw new CannotJudge('Finalize is not sent as a request. Call "finalize" on the rotation');
      await guard.admit(message);
    }

    await admit(first);
    const finalize = create(method.input) as MessageInitShape<In>;
    const { rotation, answer } = await this.context.dut.rotate({ method, finalize }, first);
    return {
      rpc: rotation.rpc,
      response: answer,
      send: (request) => admit(request).then(() => rotation.send(request)),
      abandon: (how) => rotation.abandon(how),
      async finalize() {
        const request = await Promise.resolve()
          .then(() => guard.finalizing())
          .catch(async (error: unknown) => {
            await rotation.abandon();
            throw error;
          });
        const ending = await finalizeInTime(rotation, converted(ours, request, method.input));
        if (ending instanceof RpcError) throw ending;
      },
    };
  }

  private guardOf(kind: Kind): Guard<DescMessage> {
    if (kind === 'authz' || kind === 'pathz') return this.policies[kind];
    return kind === 'certz' ? this.certzGuard() : kind === 'account' ? this.accountGuard() : this.hostGuard();
  }

  private certzGuard(): Guard<typeof RotateCertificateRequestSchema> {
    let sslProfileId = '';
    return {
      admit: (request) => {
        ({ sslProfileId } = request);
        if (!this.sslProfiles.has(sslProfileId))
          throw new CannotJudge(
            'only an SSL profile from sslProfiles.create() can be rotated, since no other could be put back',
          );
      },
      finalizing: () => ({ sslProfileId, rotateRequest: { case: 'finalizeRotation', value: {} } }),
    };
  }

  private accountGuard(): Guard<typeof RotateAccountCredentialsRequestSchema> {
    return {
      admit: ({ request }) => {
        this.context.changes.admit('credentials');
        const entries =
          request.case === 'password'
            ? request.value.accounts
            : request.case === 'credential'
              ? request.value.credentials
              : request.case === 'user'
                ? request.value.policies
                : [];
        if (entries.some(({ account }) => !this.accounts.has(account)))
          throw new CannotJudge(
            'only an account from accounts.create() can be rotated, since no other could be put back',
          );
      },
      finalizing: () => ACCOUNT_ROTATION.finalize,
    };
  }

  /** Only the device's own rollback can bring these back, which is then read back as far as SSH shows it. */
  private hostGuard(): Guard<typeof RotateHostParametersRequestSchema> {
    const { dut, changes } = this.context;
    return {
      admit: async () => {
        changes.admit('ssh-server');
        if (this.hasReadHost) return;
        const [served, methods] = [(await dut.ssh.presentedHostKeys()).map(publicLine), await dut.ssh.offeredMethods()];
        changes.anticipate({
          kind: 'ssh-server',
          description: 'test settings of the SSH server',
          undo: [
            { do: 'expect-host-key', key: served[0] ?? '', served },
            { do: 'ssh-methods', methods },
          ],
        });
        this.hasReadHost = true;
      },
      finalizing() {
        throw new CannotJudge("the SSH server's settings are not finalized, since they cannot be read and put back");
      },
    };
  }
}

function converted<From extends DescMessage, To extends DescMessage>(
  from: From,
  init: MessageInitShape<From>,
  to: To,
): MessageShape<To> {
  return fromBinary(to, toBinary(from, create(from, init)));
}

function isFinalize(message: object): boolean {
  const { request, rotateRequest }: Partial<Record<'request' | 'rotateRequest', { case?: string }>> = message;
  return (request ?? rotateRequest)?.case?.startsWith('finalize') === true;
}
