import type { KeyObject } from 'node:crypto';
import type { MessageInitShape } from '@bufbuild/protobuf';
import { status } from '@grpc/grpc-js';
import {
  CertificateEncoding,
  CertificateType,
  type AddProfileRequest,
  type CanGenerateCSRRequest,
  type Certz,
  type CSRParams,
  type DeleteProfileRequest,
  type RotateCertificateRequest,
  type RotateCertificateResponseSchema,
} from '../../proto/gen/gnsi/certz_pb.js';
import { invalid, StatusError } from '../basics/status-error.js';
import type { FactoryCertificates } from '../pki/factory-certificates.js';
import type { Handlers } from '../rpc/call.js';
import { rotate } from '../rpc/rotation.js';
import { PRODUCT } from '../system/chassis.js';
import { canGenerateCsr, generateCsr } from './csr.js';
import { Entities } from './entities.js';
import { type ProfileStore, type Slot, type SslProfile } from './profiles.js';
import { requireServable } from './tls.js';

type Response = MessageInitShape<typeof RotateCertificateResponseSchema>;

/** What one Rotate stream remembers. */
export interface RotationState {
  profileId?: string;
  generatedKey?: KeyObject;
}

const MAX_PROFILES = 256;

export class CertzService implements Handlers<typeof Certz> {
  readonly entities: Entities;

  constructor(
    private readonly store: ProfileStore,
    private readonly isBound: (profileId: string) => boolean,
    factory: FactoryCertificates,
  ) {
    this.entities = new Entities(store, factory);
  }

  getProfileList(): { sslProfileIds: string[] } {
    return { sslProfileIds: [...this.store.committed.keys()] };
  }

  addProfile({ sslProfileId: id }: AddProfileRequest): object {
    if (id === '') throw invalid('ssl_profile_id is empty');
    if (this.store.committed.has(id)) throw new StatusError(status.ALREADY_EXISTS, `the profile ${id} exists`);
    if (this.store.committed.size >= MAX_PROFILES)
      throw new StatusError(status.RESOURCE_EXHAUSTED, `there can be ${MAX_PROFILES} profiles`);
    this.store.amend((profiles) => new Map(profiles).set(id, {}));
    return {};
  }

  deleteProfile({ sslProfileId: id }: DeleteProfileRequest): object {
    this.requireChangeable(id);
    if (this.isBound(id)) throw new StatusError(status.FAILED_PRECONDITION, `a gRPC server uses the profile ${id}`);
    this.store.amend((profiles) => new Map([...profiles].filter(([other]) => other !== id)));
    return {};
  }

  canGenerateCSR({ params }: CanGenerateCSRRequest): { canGenerate: boolean } {
    return { canGenerate: canGenerateCsr(params) };
  }

  /** The format is the vendor's. */
  getIntegrityManifest(): { manifest: Uint8Array } {
    return { manifest: Buffer.from(JSON.stringify({ product: PRODUCT, rootsOfTrust: [] })) };
  }

  rotate(requests: AsyncIterable<RotateCertificateRequest>): AsyncIterable<Response> {
    const state: RotationState = {};
    return rotate(this.store, requests, {
      validate: (request) => (state.profileId = this.profileIdOf(request, state)),
      isFinalize: ({ rotateRequest }) => rotateRequest.case === 'finalizeRotation',
      apply: (request) => this.apply(request, state),
    });
  }

  profileIdOf({ sslProfileId: id }: RotateCertificateRequest, { profileId = id }: RotationState): string {
    if (id === '') throw invalid('ssl_profile_id is empty');
    if (id !== profileId) throw invalid('a stream deals with one profile');
    this.requireChangeable(id);
    return id;
  }

  requireChangeable(id: string): void {
    if (!this.store.committed.has(id)) throw new StatusError(status.NOT_FOUND, `there is no profile ${id}`);
    if (id === this.store.defaultId)
      throw new StatusError(status.FAILED_PRECONDITION, `${id} can be neither changed nor deleted`);
  }

  async apply({ rotateRequest, forceOverwrite }: RotateCertificateRequest, state: RotationState): Promise<Response> {
    if (rotateRequest.case === 'generateCsr') {
      const { pem, key } = await this.newCsr(rotateRequest.value.params);
      state.generatedKey = key;
      const certificateSigningRequest = {
        type: CertificateType.X509,
        encoding: CertificateEncoding.PEM,
        certificateSigningRequest: Buffer.from(pem),
      };
      return { rotateResponse: { case: 'generatedCsr', value: { certificateSigningRequest } } };
    }
    if (rotateRequest.case !== 'certificates') throw invalid('the request is empty');
    const id = state.profileId ?? '';
    const slots = this.entities.slotsOf(rotateRequest.value.entities, state.generatedKey);
    if (!forceOverwrite && this.isVersionInUse(id, slots))
      throw new StatusError(status.ALREADY_EXISTS, 'a version is in use');
    const profile = this.merged(this.store.live.get(id) ?? {}, slots);
    requireServable(profile);
    this.store.stage(new Map(this.store.live).set(id, profile));
    return { rotateResponse: { case: 'certificates', value: {} } };
  }

  newCsr(params: CSRParams | undefined): ReturnType<typeof generateCsr> {
    return generateCsr(params);
  }

  merged(profile: SslProfile, slots: SslProfile): SslProfile {
    return { ...profile, ...slots };
  }

  isVersionInUse(id: string, slots: SslProfile): boolean {
    const current = this.store.committed.get(id) ?? {};
    return (Object.keys(slots) as Slot[]).some(
      (slot) => current[slot]?.version && current[slot].version === slots[slot]?.version,
    );
  }
}
