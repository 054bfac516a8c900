import type { MessageInitShape } from '@bufbuild/protobuf';
import type {
  CanGenerateKeyRequest,
  Credentialz,
  GetPublicKeysResponseSchema,
  RotateAccountCredentialsRequest,
  RotateAccountCredentialsResponseSchema,
  RotateHostParametersRequest,
  RotateHostParametersResponseSchema,
} from '../../proto/gen/gnsi/credentialz_pb.js';
import type { CredentialStore } from '../aaa/credentials.js';
import type { Handlers } from '../rpc/call.js';
import { rotate } from '../rpc/rotation.js';
import type { AccountChanges } from './account-changes.js';
import type { HostChanges } from './host-changes.js';
import { canGenerate, publicKeyMessage } from './key-material.js';

type AccountResponse = MessageInitShape<typeof RotateAccountCredentialsResponseSchema>;
type HostResponse = MessageInitShape<typeof RotateHostParametersResponseSchema>;

export class CredentialzService implements Handlers<typeof Credentialz> {
  constructor(
    private readonly store: CredentialStore,
    readonly accountChanges: AccountChanges,
    readonly hostChanges: HostChanges,
  ) {}

  rotateAccountCredentials(requests: AsyncIterable<RotateAccountCredentialsRequest>): AsyncIterable<AccountResponse> {
    return rotate(this.store, requests, {
      isFinalize: ({ request }) => request.case === 'finalize',
      apply: (request) => this.changeAccounts(request),
    });
  }

  rotateHostParameters(requests: AsyncIterable<RotateHostParametersRequest>): AsyncIterable<HostResponse> {
    return rotate(this.store, requests, {
      isFinalize: ({ request }) => request.case === 'finalize',
      apply: (request) => this.changeHost(request),
    });
  }

  canGenerateKey({ keyParams }: CanGenerateKeyRequest): { canGenerate: boolean } {
    return { canGenerate: canGenerate(keyParams) };
  }

  getPublicKeys(): MessageInitShape<typeof GetPublicKeysResponseSchema> {
    return { publicKeys: this.store.live.host.keys.value.map(publicKeyMessage) };
  }

  changeAccounts(request: RotateAccountCredentialsRequest): AccountResponse {
    this.store.stage(this.accountChanges.apply(this.store.live, request));
    return { response: { case: request.request.case, value: {} } } as AccountResponse;
  }

  async changeHost(request: RotateHostParametersRequest): Promise<HostResponse> {
    const change = await this.hostChanges.changeFor(this.store.live, request);
    const { live } = this.store;
    this.store.stage({ ...live, host: { ...live.host, ...change } });
    const value =
      request.request.case === 'generateKeys' ? { publicKeys: change.keys?.value.map(publicKeyMessage) } : {};
    return { response: { case: request.request.case, value } } as HostResponse;
  }
}
