import { randomBytes } from 'node:crypto';
import type { MessageInitShape } from '@bufbuild/protobuf';
import {
  Certz,
  type RotateCertificateRequestSchema,
  type RotateCertificateResponseSchema,
} from '../../proto/gen/gnsi/certz_pb.js';
import { orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import { rejectionOf, type Rotation, type RotationKind } from '../../harness/clients/grpc/rotation.js';
import type { Dut } from '../../harness/dut/dut.js';
import type { JourneyContext } from '../../harness/journey/journey.js';
import type { Identity } from '../../harness/pki/x509.js';
import type { Change } from '../../harness/safety/journal.js';
import { PACKINGS, serverEntity, type Entity } from './entities.js';

export const DEFAULT_PROFILE_ID = 'system_default_profile';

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
  return `gnsi-${randomBytes(5).toString('hex')}`;
}

/** An SSL profile, by its id. */
export class SslProfile {
  readonly rotationKind: RotationKind<Schemas[0], Schemas[1]>;

  /** A scratch profile, which is deleted when the journey ends. */
  static async add({ dut, changes }: JourneyContext): Promise<SslProfile> {
    const id = unusedProfileId();
    const change: Change = { description: `SSL profile ${id}`, undo: [{ do: 'delete-ssl-profile', id }] };
    await changes.make(change, () => dut.call(Certz.method.addProfile, { sslProfileId: id }));
    return new SslProfile(dut, id);
  }

  constructor(
    private readonly dut: Dut,
    readonly id: string,
  ) {
    const finalize: Request = { sslProfileId: id, rotateRequest: { case: 'finalizeRotation', value: {} } };
    this.rotationKind = { method: Certz.method.rotate, finalize };
  }

  uploadOf(entities: readonly Entity[], forceOverwrite = false): Request {
    for (const { entity } of entities) {
      const key = entity.case === 'certificateChain' ? entity.value.certificate?.privateKeyType : undefined;
      if (key?.case === 'rawPrivateKey') this.dut.secrets.add(Buffer.from(key.value).toString());
    }
    return {
      sslProfileId: this.id,
      forceOverwrite,
      rotateRequest: { case: 'certificates', value: { entities: [...entities] } },
    };
  }

  /** Uploads, and leaves the stream open. A rejection is thrown. */
  async stage(entities: readonly Entity[], { force, withinMs }: UploadOptions = {}): Promise<CertzRotation> {
    return (await this.dut.rotate(this.rotationKind, this.uploadOf(entities, force), withinMs)).rotation;
  }

  /** Uploads and cancels. Resolves to the device's rejection, if any. */
  offer(...entities: Entity[]): Promise<RpcError | undefined> {
    return rejectionOf(this.stage(entities));
  }

  async commit(entities: readonly Entity[], options?: UploadOptions): Promise<void> {
    await finalizeOrThrow(await this.stage(entities, options));
  }

  /** Uploads these roots, as PKCS#7 or else as plain PEM in the same field, together with the other entities. */
  async stageRoots(
    roots: readonly Buffer[],
    others: readonly Entity[] = [],
    options?: UploadOptions,
  ): Promise<{ rotation: CertzRotation; bundle: Entity }> {
    const attempt = async (bundle: Entity): Promise<{ rotation: CertzRotation; bundle: Entity }> => ({
      bundle,
      rotation: await this.stage([...others, bundle], options),
    });
    const first = await orRefusal(attempt(PACKINGS.pkcs7(roots)));
    if (!(first instanceof RpcError)) return first;
    for (const packing of [PACKINGS.pemInPkcs7, ...(roots.length === 1 ? [PACKINGS.linkedList] : [])]) {
      const next = await orRefusal(attempt(packing(roots)));
      if (!(next instanceof RpcError)) return next;
    }
    throw first;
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
}

/** In certz, an error in answer to Finalize means that the upload was rolled back. */
export async function finalizeOrThrow(rotation: CertzRotation): Promise<void> {
  const ending = await rotation.finalize();
  if (ending instanceof RpcError) throw ending;
}
