// The four ways to log in over SSH, each with a credential that works and one that does not.
import type { SshCredential } from '../../../harness/kit/ssh.js';
import type { GrantKind } from './basics.js';
import type { Roster } from './roster.js';

const WAYS = [
  { name: 'a key', method: 'publickey', kind: 'key list' },
  { name: 'a password', method: 'password', kind: 'password' },
  { name: 'a certificate', method: 'publickey', kind: 'principal list' },
  { name: 'a password by keyboard-interactive', method: 'keyboard-interactive', kind: 'password' },
] as const satisfies { name: string; method: string; kind: GrantKind }[];

export interface Way {
  name: (typeof WAYS)[number]['name'];
  /** As SSH names it. */
  method: (typeof WAYS)[number]['method'];
  right: SshCredential;
  wrong: SshCredential;
}

/** Those whose method is on offer, for one account. */
export async function waysIn(roster: Roster): Promise<Way[]> {
  await roster.fill(['first']);
  const offered = await roster.lab.dut.ssh.offeredMethods();
  const ways: Way[] = [];
  for (const { name, method, kind } of WAYS) {
    const held = roster.held.find((grant) => grant.kind === kind);
    if (!held || !offered.includes(method)) continue;
    const by = ({ login }: { login: SshCredential }): SshCredential =>
      method === 'publickey' ? login : { ...login, method };
    ways.push({ name, method, right: by(held), wrong: by(await roster.issueOne(kind, 'first')) });
  }
  return ways;
}
