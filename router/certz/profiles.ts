import { createPrivateKey, X509Certificate, type KeyObject } from 'node:crypto';
import { EventEmitter } from 'node:events';
import type { Any } from '@bufbuild/protobuf/wkt';
import type { Value } from '../datastore/types.js';
import type { FactoryCertificates, TlsIdentity } from '../pki/factory-certificates.js';
import { Rotatable } from '../rpc/rotation.js';
import { labelLeaves, leafTime, versioned, type Versioned } from '../system/versioned.js';

export const DEFAULT_PROFILE = 'system_default_profile';

export interface Chain {
  /** The leaf first. */
  certificates: readonly X509Certificate[];
  key: KeyObject;
}

/** Never changed in place, so what is derived from one can be cached. */
export interface SslProfile {
  chain?: Versioned<Chain>;
  trust?: Versioned<readonly X509Certificate[]>;
  /** PEM. */
  crls?: Versioned<readonly string[]>;
  /** Stored and reported only: no format is published for it. */
  policy?: Versioned<Any>;
}

export type Slot = keyof SslProfile;
export type Profiles = ReadonlyMap<string, SslProfile>;

export class ProfileStore extends Rotatable<Profiles> {
  defaultId = DEFAULT_PROFILE;
  /** `ended` comes after a commit or a rollback, with the profiles that were live until then. */
  readonly events = new EventEmitter<{ ended: [Profiles] }>();

  isFinalized(id: string): boolean {
    return this.committed.get(id)?.chain !== undefined;
  }

  override end(): void {
    const { live } = this;
    super.end();
    this.events.emit('ended', live);
  }
}

export function chainOf({ cert, key }: TlsIdentity): Chain {
  return { certificates: [new X509Certificate(cert)], key: createPrivateKey(key) };
}

export function factoryProfile({ ca, server }: FactoryCertificates, createdOn: bigint): SslProfile {
  const labels = { version: '', createdOn };
  return {
    chain: versioned(chainOf(server), labels),
    trust: versioned([new X509Certificate(ca)], labels),
  };
}

export function profileLeaves({ chain, trust, crls, policy }: SslProfile): Record<string, Value | undefined> {
  const leaf = chain?.value.certificates[0];
  return {
    ...labelLeaves('certificate', chain),
    ...labelLeaves('ca-trust-bundle', trust),
    ...labelLeaves('certificate-revocation-list-bundle', crls),
    ...labelLeaves('authentication-policy', policy),
    'certificate-expires-on': leaf && leafTime(BigInt(Date.parse(leaf.validTo) / 1000)),
  };
}
