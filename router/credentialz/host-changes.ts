import { status } from '@grpc/grpc-js';
import {
  AuthenticationType,
  AuthorizedPrincipalCheckRequest_Tool as Tool,
  type AllowedAuthenticationRequest,
  type AuthorizedPrincipalCheckRequest,
  type CaPublicKeyRequest,
  type GenerateKeysRequest,
  type GlomeRequest,
  type RotateHostParametersRequest,
  type ServerKeysRequest,
} from '../../proto/gen/gnsi/credentialz_pb.js';
import type { CredentialState, HostSettings } from '../aaa/credentials.js';
import { invalid, StatusError } from '../basics/status-error.js';
import type { Certificate } from '../ssh-keys/certificate.js';
import { generateKey, type SshKey } from '../ssh-keys/keys.js';
import type { Clock } from '../system/clock.js';
import { versioned } from '../system/versioned.js';
import { kindToGenerate, parseHostCertificate, parsePrivateKey, parsePublicKey } from './key-material.js';

export const ALL_METHODS = [AuthenticationType.PUBKEY, AuthenticationType.PASSWORD, AuthenticationType.KBDINTERACTIVE];

type Change = Partial<HostSettings>;

/** What each request of RotateHostParameters does to the SSH server's settings. */
export class HostChanges {
  constructor(private readonly clock: Clock) {}

  async changeFor(state: CredentialState, { request }: RotateHostParametersRequest): Promise<Change> {
    switch (request.case) {
      case 'sshCaPublicKey':
        return this.userCas(request.value);
      case 'serverKeys':
        return this.serverKeys(state.host, request.value);
      case 'generateKeys':
        return this.generatedKeys(request.value);
      case 'authenticationAllowed':
        return this.methods(request.value);
      case 'authorizedPrincipalCheck':
        return this.principalTool(state, request.value);
      case 'glome':
        return this.glome(request.value);
      default:
        throw invalid('the request is empty');
    }
  }

  userCas(request: CaPublicKeyRequest): Change {
    const blobs = request.sshCaPublicKeys.map((key) => parsePublicKey(key.publicKey, key.keyType));
    if (blobs.length === 0) throw invalid('the request has no CA key');
    return { userCas: versioned(blobs, request) };
  }

  /** A key replaces the host key of its algorithm. Certificates replace all earlier ones. */
  serverKeys(host: HostSettings, request: ServerKeysRequest): Change {
    const artifacts = request.authArtifacts;
    if (artifacts.length === 0 || artifacts.some((item) => item.privateKey.length + item.certificate.length === 0)) {
      throw invalid('each artifact needs a private key or a certificate, and there must be one');
    }
    const imported = artifacts.flatMap(({ privateKey }) =>
      privateKey.length > 0 ? [parsePrivateKey(privateKey)] : [],
    );
    const sent = artifacts.flatMap(({ certificate }) =>
      certificate.length > 0 ? [parseHostCertificate(certificate)] : [],
    );
    requireDistinctAlgorithms(imported);

    const keys = [...imported, ...host.keys.value.filter((old) => !imported.some((key) => key.type === old.type))];
    const hasKey = ({ keyBlob }: Certificate): boolean => keys.some((key) => key.getPublicSSH().equals(keyBlob));
    if (!sent.every(hasKey)) throw invalid('a certificate is for a key that the host does not have');
    const kept = host.certificates?.value.filter(hasKey) ?? [];
    const earlier = host.certificates && kept.length > 0 ? versioned(kept, host.certificates) : undefined;
    return {
      keys: imported.length > 0 ? versioned(keys, request) : host.keys,
      certificates: sent.length > 0 ? versioned(sent, request) : earlier,
    };
  }

  async generatedKeys(request: GenerateKeysRequest): Promise<Change> {
    const kinds = request.keyParams.map(kindToGenerate);
    if (kinds.length === 0) throw invalid('the request names no kind of key');
    requireDistinctAlgorithms(kinds);
    return { keys: versioned(await Promise.all(kinds.map(generateKey)), request), certificates: undefined };
  }

  methods({ authenticationTypes }: AllowedAuthenticationRequest): Change {
    if (authenticationTypes.length === 0 || !authenticationTypes.every((type) => ALL_METHODS.includes(type))) {
      throw invalid('authentication_types must list at least one method, and only known ones');
    }
    return { methods: authenticationTypes };
  }

  principalTool(state: CredentialState, { tool }: AuthorizedPrincipalCheckRequest): Change {
    if (!(tool in Tool)) throw invalid('the tool is not known');
    const usesHiba = tool === Tool.HIBA_DEFAULT;
    if (usesHiba && [...state.accounts.values()].some(({ principals }) => principals?.value.length)) {
      throw new StatusError(status.FAILED_PRECONDITION, 'HIBA cannot be used while an account has a principal list');
    }
    return { usesHiba };
  }

  /** The setting is stored and reported. The console does not issue GLOME challenges. */
  glome({ enabled, key, keyVersion }: GlomeRequest): Change {
    if (enabled && key === '') throw invalid('GLOME needs a key');
    return { glome: { value: { enabled }, version: `${keyVersion}`, createdOn: this.clock.seconds() } };
  }
}

function requireDistinctAlgorithms(keys: readonly Pick<SshKey, 'type'>[]): void {
  if (new Set(keys.map(({ type }) => type)).size < keys.length) throw invalid('a host has one key of each algorithm');
}
