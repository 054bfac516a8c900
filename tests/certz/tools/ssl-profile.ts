import type { MessageInitShape } from '@bufbuild/protobuf';
import { digestOf, isTestCertificate, presentedCertificate, type Identity } from '../../../harness/kit/certificates.js';
import { TEST_NAMES, type Dut } from '../../../harness/kit/device.js';
import {
  finalizeInTime,
  orRefusal,
  rejectionOf,
  RpcError,
  type Rotation,
  type RotationKind,
} from '../../../harness/kit/grpc.js';
import { asSetUp, Unmet, type JourneyContext } from '../../../harness/kit/journey.js';
import {
  Certz,
  type RotateCertificateRequestSchema,
  type RotateCertificateResponseSchema,
} from '../../../proto/gen/gnsi/certz_pb.js';
import { certz } from '../requirements.js';
import { learnDialect, withoutPkcs7, type Dialect } from './dialect.js';
import { inDeprecatedFields, PACKINGS, serverEntity, type Entity } from './entities.js';
import { clientCertificateOf, clientOf, familyOf, type Family } from './fixtures.js';
import { addScratchProfile, readBackOfManagement, requireExistence } from './scratch-profiles.js';

export const DEFAULT_PROFILE_ID = 'system_default_profile';

const LEAK = {
  subject: 'a first upload to an added profile',
  expected: 'the management server keeps its certificate',
  actual: 'it presented the upload, so no SSL profile is rotated',
};

type Request = MessageInitShape<typeof RotateCertificateRequestSchema>;
type Schemas = [typeof RotateCertificateRequestSchema, typeof RotateCertificateResponseSchema];
export type CertzRotation = Rotation<Schemas[0], Schemas[1]>;

export interface UploadOptions {
  force?: boolean;
  withinMs?: number;
}

export async function listProfiles(dut: Dut): Promise<string[]> {
  return (await dut.call(Certz.method.getProfileList, {})).sslProfileIds;
}

export function unusedProfileId(): string {
  return TEST_NAMES.sslProfile.next();
}

/** An SSL profile, by its id. */
export class SslProfile {
  readonly rotationKind: RotationKind<Schemas[0], Schemas[1]>;
  private readonly dut: Dut;

  /** A scratch profile, which is deleted when the journey ends. */
  static async add(context: JourneyContext): Promise<SslProfile> {
    return new SslProfile(context, await addScratchProfile(context), 'scratch', true);
  }

  constructor(
    private readonly context: JourneyContext,
    readonly id: string,
    /** 'in use' if it is the management server's own. */
    readonly standing: 'scratch' | 'in use' = 'scratch',
    /** It was added, and has yet to be seen. */
    private isUnseen = false,
  ) {
    this.dut = context.dut;
    const finalize: Request = { sslProfileId: id, rotateRequest: { case: 'finalizeRotation', value: {} } };
    this.rotationKind = { method: Certz.method.rotate, finalize };
  }

  /** Learnt once a run. A device may lose a new profile with its first rotation, so that is not done on this one. */
  async dialect(): Promise<Dialect> {
    const { dut } = this;
    const dialect = await dut.memory.once(learnDialect, async () => {
      const trial = this.standing === 'in use' ? this : await SslProfile.add(this.context);
      return learnDialect(dut.profile.certz.keyType, (entities) => trial.tryOut(entities));
    });
    if (dialect instanceof Unmet) throw dialect;
    return dialect;
  }

  /** The family that journeys start from. */
  async homeFamily(): Promise<Family> {
    return familyOf((await this.dialect()).keyType, '1');
  }

  async uploadOf(entities: readonly Entity[], forceOverwrite = false): Promise<Request> {
    const { usesDeprecatedFields } = await this.dialect();
    await this.requireSeen();
    return this.requestOf(usesDeprecatedFields ? entities.map(inDeprecatedFields) : entities, forceOverwrite);
  }

  /** Uploads, and leaves the stream open. A rejection is thrown. */
  async stage(entities: readonly Entity[], { force, withinMs }: UploadOptions = {}): Promise<CertzRotation> {
    return this.begin(await this.uploadOf(entities, force), withinMs);
  }

  /** Uploads and cancels. Resolves to the device's rejection, if any. */
  offer(...entities: Entity[]): Promise<RpcError | undefined> {
    return rejectionOf(this.stage(entities));
  }

  /** For a request that a device may refuse as late as at Finalize. Resolves to its rejection, if any. */
  async refusalOf(entities: readonly Entity[]): Promise<RpcError | undefined> {
    return (await orRefusal(this.commit(entities))) ?? undefined;
  }

  async commit(entities: readonly Entity[], options?: UploadOptions): Promise<void> {
    await finalizeOrThrow(await this.stage(entities, options));
  }

  /** In the packing that the device takes. */
  async bundleOf(roots: readonly Buffer[]): Promise<Entity> {
    const dialect = await this.dialect();
    const obstacle = roots.length > 1 && withoutPkcs7(dialect);
    if (obstacle) throw obstacle;
    return PACKINGS[dialect.packing](roots);
  }

  /** Uploads these roots together with the other entities. */
  async stageRoots(
    roots: readonly Buffer[],
    others: readonly Entity[] = [],
    options?: UploadOptions,
  ): Promise<{ rotation: CertzRotation; bundle: Entity }> {
    const bundle = await this.bundleOf(roots);
    return { bundle, rotation: await this.stage([...others, bundle], options) };
  }

  /** Finalizes a server certificate together with roots. Resolves to the two entities. */
  async fill(
    server: Identity,
    roots: readonly Buffer[],
    options?: UploadOptions,
  ): Promise<{ chain: Entity; bundle: Entity }> {
    const chain = serverEntity(server);
    const { rotation, bundle } = await this.stageRoots(roots, [chain], options);
    await finalizeOrThrow(rotation);
    return { chain, bundle };
  }

  /** Fills it with the family's certificate a and its root, for the journey to build on. */
  setUp({ servers, root }: Family): Promise<{ chain: Entity; bundle: Entity }> {
    return asSetUp(
      certz.rotate.clientKey,
      'an upload of a certificate and its root',
      this.fill(servers[0], [root.der]),
    );
  }

  /** The first uploads of a run. They show whether the device keeps profiles apart, before any is finalized. */
  private async tryOut(entities: readonly Entity[]): Promise<RpcError | undefined> {
    const { dut } = this;
    const leak = dut.memory.keep(presentedCertificate, () => ({ isSeen: false }));
    if (leak.isSeen) throw new Unmet(certz.profile.isolated, LEAK);
    await this.requireSeen();
    const before = this.standing === 'scratch' ? await presentedCertificate(dut) : undefined;
    const staged = await orRefusal(this.begin(this.requestOf(entities)));
    if (staged instanceof RpcError) return staged;
    const now = before && (await presentedCertificate(dut));
    leak.isSeen = now !== undefined && isTestCertificate(now) && before?.equals(now) === false;
    if (leak.isSeen) this.context.changes.anticipate(readBackOfManagement('ssl-profile', digestOf(before)));
    await staged.abandon();
    if (leak.isSeen) throw new Unmet(certz.profile.isolated, LEAK);
    return undefined;
  }

  private async requireSeen(): Promise<void> {
    if (this.isUnseen) await requireExistence(this.dut, this.id);
    this.isUnseen = false;
  }

  private async begin(request: Request, withinMs?: number): Promise<CertzRotation> {
    return (await this.dut.rotate(this.rotationKind, request, withinMs)).rotation;
  }

  private requestOf(entities: readonly Entity[], forceOverwrite = false): Request {
    for (const entity of entities) this.note(entity);
    const certificates = {
      entities: entities.map(({ entity, version, createdOn }) => ({ entity, version, createdOn })),
    };
    return { sslProfileId: this.id, forceOverwrite, rotateRequest: { case: 'certificates', value: certificates } };
  }

  /** Before it is sent: its key is masked from then on, and the suite can talk to a server that has it. */
  private note({ entity, roots = [] }: Entity): void {
    const { secrets, testTls } = this.dut;
    for (const client of roots.flatMap((root) => clientOf(root) ?? []))
      testTls.noteClient(clientCertificateOf(client), 'uploaded');
    if (entity.case !== 'certificateChain') return;
    const { certificateType: source, privateKeyType: key, certificate, privateKey } = entity.value.certificate ?? {};
    const textOf = (bytes: unknown): string => (bytes instanceof Uint8Array ? Buffer.from(bytes).toString() : '');
    secrets.add(textOf(key?.value) || textOf(privateKey));
    testTls.noteServer(textOf(source?.value) || textOf(certificate));
  }
}

/** In certz, an error in answer to Finalize means that the upload was rolled back. */
export async function finalizeOrThrow(rotation: CertzRotation): Promise<void> {
  const ending = await finalizeInTime(rotation);
  if (ending instanceof RpcError) throw ending;
}
