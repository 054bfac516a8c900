import { CERTIFICATE_SUFFIX, hostCertificateFlaw, isCertificate } from '../../pki/ssh-certificates.js';
import { blobOfLine, fingerprint, publicLine } from '../../pki/ssh-keys.js';
import { algorithmOf } from '../../pki/ssh-wire.js';
import type { Address } from '../../support/address.js';
import { legacyOfKind } from './legacy.js';

export interface SshEndpoint extends Address {
  /** Public key lines. */
  hostKeys: readonly string[];
  hostCas: readonly string[];
  verifyHostKey: boolean;
  legacyAlgorithms?: readonly string[] | undefined;
}

/** Which host keys a connection asks for, and what it holds against the one that it gets. */
export interface HostTrust {
  algorithms: readonly string[];
  objection(hostKey: Buffer): { cause: string; advice: string } | undefined;
  /** Set if it takes any key, so that a key which it takes shows nothing about the testbed. */
  isBlind?: true;
}

export const PLAIN_ALGORITHMS = [
  'ssh-ed25519',
  'ecdsa-sha2-nistp256',
  'ecdsa-sha2-nistp384',
  'ecdsa-sha2-nistp521',
  'rsa-sha2-512',
  'rsa-sha2-256',
  'ssh-rsa',
];

/** The algorithms under which a host can present this key or certificate. */
export function algorithmsFor(blob: Buffer): string[] {
  const suffix = isCertificate(blob) ? CERTIFICATE_SUFFIX : '';
  const keyType = algorithmOf(blob).replace(CERTIFICATE_SUFFIX, '');
  return (keyType === 'ssh-rsa' ? ['rsa-sha2-512', 'rsa-sha2-256'] : [keyType]).map((name) => name + suffix);
}

export function trustOf({ host, hostKeys, hostCas, verifyHostKey, legacyAlgorithms }: SshEndpoint): HostTrust {
  const keys = hostKeys.map(blobOfLine);
  const certified = hostCas.length > 0 ? PLAIN_ALGORITHMS.slice(0, -1).map((name) => name + CERTIFICATE_SUFFIX) : [];
  // A host with several keys has to be asked for one that we can recognize, so theirs keep their order.
  const known = keys.flatMap(algorithmsFor).filter((name) => PLAIN_ALGORITHMS.includes(name));
  return {
    algorithms: [
      ...new Set([...certified, ...known, ...PLAIN_ALGORITHMS, ...legacyOfKind('serverHostKey', legacyAlgorithms)]),
    ],
    objection(presented) {
      if (!verifyHostKey || keys.some((key) => key.equals(presented))) return undefined;
      if (isCertificate(presented)) {
        const flaw = hostCertificateFlaw(
          presented,
          hostCas.map(blobOfLine),
          host,
          BigInt(Math.floor(Date.now() / 1000)),
        );
        if (!flaw) return undefined;
        return { cause: `the host certificate is not trusted: ${flaw}`, advice: 'Check ssh.hostCas in the testbed' };
      }
      const problem = keys.length > 0 ? 'is not the expected one' : 'is not known';
      const cure = `add "${publicLine(presented)}" to ssh.hostKeys in the testbed, or set ssh.verifyHostKey to false`;
      return { cause: `the host key (${fingerprint(presented)}) ${problem}`, advice: `If it is the device's, ${cure}` };
    },
  };
}
