// What the SSH server shows to anybody. No credential is sent.
import { handshake } from '../clients/ssh/handshake.js';
import { algorithmsFor, PLAIN_ALGORITHMS } from '../clients/ssh/host-trust.js';
import type { Dut } from '../dut/dut.js';
import { NOBODY } from '../dut/ssh.js';
import { CERTIFICATE_SUFFIX } from '../pki/ssh-certificates.js';
import { fingerprint } from '../pki/ssh-keys.js';
import { algorithmOf } from '../pki/ssh-wire.js';
import type { Fact, Source } from './source.js';

const ALGORITHMS = PLAIN_ALGORITHMS.flatMap((name) => [name, name + CERTIFICATE_SUFFIX]);
const KINDS = ['ssh-server', 'host-keys'] as const;

export const SSH_SOURCE: Source = {
  name: 'SSH host keys and login methods',
  lane: 'ssh',
  isNeverEmpty: true,
  witnesses: KINDS,
  /** One connection for each key, and one more. Only the first gets as far as asking for the methods. */
  async read(dut) {
    const first = await greet(dut, ALGORITHMS, true);
    if (!first.hostKey) return [];
    const methods = first.methods.toSorted().join(', ') || 'none';
    const facts: Fact[] = [
      { thing: 'SSH login methods', value: methods, shown: methods, kinds: KINDS, isAnonymous: true },
    ];
    let [key, left]: [Buffer | undefined, string[]] = [first.hostKey, ALGORITHMS];
    while (key) {
      const value = fingerprint(key);
      const isOurs = dut.ssh.installedHostKeys.has(key);
      facts.push({ thing: 'SSH host key', aspect: algorithmOf(key), value, shown: value, kinds: KINDS, isOurs });
      const spent: string[] = [algorithmOf(key), ...algorithmsFor(key)];
      const rest = left.filter((name) => !spent.includes(name));
      key = rest.length > 0 && rest.length < left.length ? (await greet(dut, rest, false)).hostKey : undefined;
      left = rest;
    }
    return facts;
  },
};

async function greet(
  dut: Dut,
  algorithms: string[],
  goesOn: boolean,
): Promise<{ hostKey?: Buffer; methods: string[] }> {
  let seen: Buffer | undefined;
  const objection = (hostKey: Buffer): { cause: string; advice: string } | undefined => {
    seen = Buffer.from(hostKey);
    return goesOn ? undefined : { cause: 'its host key was all that was wanted', advice: '' };
  };
  try {
    const trust = { algorithms, objection, isBlind: true } as const;
    const { socket, hostKey, methods } = await handshake(dut.config.ssh, trust, NOBODY, dut);
    socket.destroy();
    return { hostKey, methods };
  } catch (error) {
    if (goesOn || !seen) throw error;
    return { hostKey: seen, methods: [] };
  }
}
