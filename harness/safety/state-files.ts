import { lookup } from 'node:dns/promises';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import type { Address } from '../support/address.js';

export const STATE_DIR_VARIABLE = 'GNSI_CONFORMANCE_STATE_DIR';

/** The file for one kind of state about the device at this address. It does not depend on testbed or folder. */
export function stateFile({ host, port }: Address, jumpHost: Address | undefined, kind: string): string {
  const { [STATE_DIR_VARIABLE]: chosen, XDG_STATE_HOME: stateHome } = process.env;
  const folder = chosen || join(stateHome || join(homedir(), '.local', 'state'), 'gnsi-conformance');
  // Two labs may use the same private address.
  return join(folder, `${fileName(jumpHost ? `${host}_via_${jumpHost.host}` : host)}_${port}.${kind}`);
}

/** Like `stateFile`, but prefers one that exists under another name of the same host. Behind a jump host, names cannot be resolved. */
export async function findStateFile(address: Address, jumpHost: Address | undefined, kind: string): Promise<string> {
  const usual = stateFile(address, jumpHost, kind);
  if (jumpHost || existsSync(usual)) return usual;
  const ending = `_${address.port}.${kind}`;
  const others = filesIn(dirname(usual)).filter((name) => name.endsWith(ending) && !name.includes('_via_'));
  if (others.length === 0) return usual;
  const own = (await addressesOf(address.host)).map(fileName);
  const isSameHost = async (name: string): Promise<boolean> =>
    own.includes(name) || (await addressesOf(name)).some((other) => own.includes(fileName(other)));
  const matches = await Promise.all(others.map((name) => isSameHost(name.slice(0, -ending.length))));
  const found = others[matches.indexOf(true)];
  return found === undefined ? usual : join(dirname(usual), found);
}

/** What `writeAtomically` leaves of this file if its process is killed. Only for whoever holds the device's lock. */
export function removeHalfWritten(path: string): void {
  const isOfIt = (name: string): boolean => name.replace(/\.\d+\.tmp$/, '.tmp') === `${basename(path)}.tmp`;
  for (const name of filesIn(dirname(path)).filter(isOfIt)) rmSync(join(dirname(path), name), { force: true });
}

export async function addressesOf(host: string): Promise<string[]> {
  return (await lookup(host, { all: true }).catch(() => [{ address: host }])).map(({ address }) => address);
}

function fileName(host: string): string {
  return host.toLowerCase().replace(/[^\w.-]/g, '_');
}

function filesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}
