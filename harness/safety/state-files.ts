import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Address } from '../clients/network.js';

export const STATE_DIR_VARIABLE = 'GNSI_CONFORMANCE_STATE_DIR';

/** The file for one kind of state about the device at this address. It does not depend on testbed or folder. */
export function stateFile({ host, port }: Address, jumpHost: Address | undefined, kind: string): string {
  const { [STATE_DIR_VARIABLE]: chosen, XDG_STATE_HOME: stateHome } = process.env;
  const folder = chosen || join(stateHome || join(homedir(), '.local', 'state'), 'gnsi-conformance');
  // Two labs may use the same private address.
  const name = jumpHost ? `${host}_via_${jumpHost.host}` : host;
  return join(folder, `${name.toLowerCase().replace(/[^\w.-]/g, '_')}_${port}.${kind}`);
}
