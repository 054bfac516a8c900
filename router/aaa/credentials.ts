import type { AuthenticationType } from '../../proto/gen/gnsi/credentialz_pb.js';
import type { Rotatable } from '../rpc/rotation.js';
import type { Certificate } from '../ssh-keys/certificate.js';
import type { KeyOption } from '../ssh-keys/key-options.js';
import type { SshKey } from '../ssh-keys/keys.js';
import type { Versioned } from '../system/versioned.js';

export interface AuthorizedKey {
  blob: Buffer;
  options: readonly KeyOption[];
}

export interface AuthorizedPrincipal {
  name: string;
  options: readonly KeyOption[];
}

export interface AccountCredentials {
  /** A hash, as passwords.ts makes it. */
  password?: Versioned<string>;
  keys?: Versioned<readonly AuthorizedKey[]>;
  principals?: Versioned<readonly AuthorizedPrincipal[]>;
}

export interface HostSettings {
  keys: Versioned<readonly SshKey[]>;
  /** In the order given, because HIBA takes the host's identity from the last. */
  certificates?: Versioned<readonly Certificate[]>;
  userCas?: Versioned<readonly Buffer[]>;
  methods: readonly AuthenticationType[];
  usesHiba: boolean;
  glome?: Versioned<{ enabled: boolean }>;
}

/** Never changed in place, so a rollback only has to forget the newer one. */
export interface CredentialState {
  accounts: ReadonlyMap<string, AccountCredentials>;
  host: HostSettings;
}

export type CredentialStore = Rotatable<CredentialState>;
