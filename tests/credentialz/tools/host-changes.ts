// The requests of RotateHostParameters.
import type { Change } from '../../../harness/kit/changes.js';
import {
  methodsRequest,
  publicLine,
  toolRequest,
  type HostRequest,
  type KeyKind,
  type SshCredential,
} from '../../../harness/kit/ssh.js';
import { KeyGen } from '../../../proto/gen/gnsi/credentialz_pb.js';
import { newLabels, type Labels } from '../../common/labels.js';
import type { Labelled } from './account-changes.js';
import { encoded, KEY_ENUMS, type Authority, type Key } from './keys.js';

export const SSH_SERVER = '/system/ssh-server/state';

export const GLOME_STATE = '/system/aaa/authentication/glome/state';

/** Certificates of a trusted CA that tell whether HIBA is on, for an account without a principal list. */
export interface ToolWitness {
  ca: Authority;
  /** Admitted only while it is off. */
  withoutGrant: SshCredential;
  /** Admitted only while it is on. */
  byGrant: SshCredential;
}

export interface HostChange {
  /** The same request in each encoding, in the order to try them. */
  forms: [HostRequest, ...HostRequest[]];
  labels?: Labels;
  /** The public keys and certificates that the host will present. */
  presents?: Buffer[];
  /** What is left on the device if it is finalized. */
  lasting?: Change;
  /** One of the CAs that the host will trust. */
  trusts?: Key;
  /** The login methods that the host will offer. */
  offers?: readonly string[];
  hiba?: { isOn: true; witness: ToolWitness } | { isOn: false };
}

export interface Artifact {
  key?: Key;
  certificate?: Buffer;
}

export function caChange(...authorities: Pick<Authority, 'key'>[]): HostChange & Labelled {
  const labels = newLabels();
  const sshCaPublicKeys = authorities.map(({ key }) => ({
    publicKey: encoded(key),
    keyType: KEY_ENUMS[key.pair.kind].keyType,
  }));
  return {
    forms: [{ request: { case: 'sshCaPublicKey', value: { sshCaPublicKeys, ...labels } } }],
    lasting: {
      kind: 'host-keys',
      description: 'the trusted user CAs are replaced by test CAs, whose private keys are discarded',
    },
    trusts: authorities[0]?.key,
    labels,
    leaf: `${SSH_SERVER}/active-trusted-user-ca-keys`,
  };
}

export function serverKeysChange(...artifacts: Artifact[]): HostChange & Labelled {
  const labels = newLabels();
  const form = (encode: (certificate: Buffer) => string): HostRequest => {
    const authArtifacts = artifacts.map(({ key, certificate }) => ({
      privateKey: key && encoded(key),
      certificate: certificate && Buffer.from(encode(certificate)),
    }));
    return { request: { case: 'serverKeys', value: { authArtifacts, ...labels } } };
  };
  const asLine = form((certificate) => `${publicLine(certificate)} gnsi-conformance\n`);
  const isCertified = artifacts.some(({ certificate }) => certificate);
  const replaced = [artifacts.some(({ key }) => key) && 'keys', isCertified && 'certificates']
    .filter(Boolean)
    .join(' and ');
  return {
    forms: isCertified ? [asLine, form((certificate) => certificate.toString('base64'))] : [asLine],
    presents: artifacts.flatMap(({ key, certificate }) => [key?.pair.blob ?? [], certificate ?? []].flat()),
    lasting: { kind: 'host-keys', description: `SSH host ${replaced} are replaced by test material` },
    labels,
    leaf: `${SSH_SERVER}/active-host-${isCertified ? 'certificate' : 'key'}`,
  };
}

export function keyGenOf(kind: KeyKind | 'unspecified'): KeyGen {
  return kind === 'unspecified' ? KeyGen.SSH_KEY_UNSPECIFIED : KEY_ENUMS[kind].keyGen;
}

export function generateChange(...kinds: (KeyKind | 'unspecified')[]): HostChange & Labelled {
  const labels = newLabels();
  const keyParams = kinds.map(keyGenOf);
  return {
    forms: [{ request: { case: 'generateKeys', value: { keyParams, ...labels } } }],
    presents: [],
    lasting: { kind: 'host-keys', description: 'the SSH host keys are replaced by one that the device generated' },
    labels,
    leaf: `${SSH_SERVER}/active-host-key`,
  };
}

/** By the names that SSH gives them. */
export function methodsChange(methods: readonly string[]): HostChange {
  return { forms: [methodsRequest(methods)], offers: methods };
}

export function hibaOnChange(witness: ToolWitness): HostChange {
  return { forms: [toolRequest(true)], hiba: { isOn: true, witness } };
}

export function hibaOffChange(): HostChange {
  return { forms: [toolRequest(false)], hiba: { isOn: false } };
}

export function glomeChange(
  fields: { key: string; keyVersion: number; urlPrefix: string },
  enabled = true,
): HostChange {
  return { forms: [{ request: { case: 'glome', value: { enabled, ...fields } } }] };
}
