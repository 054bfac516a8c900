import { Pacer } from '../clients/grpc/pacer.js';
import type { Route } from '../clients/network.js';
import { RestartWatch } from '../clients/restarts.js';
import { InstalledHostKeys } from '../safety/installed-host-keys.js';
import { Memory } from '../support/memory.js';
import { Secrets } from '../support/secrets.js';
import { secretsOf, type DutConfig } from '../testbed/dut-config.js';

/** What lasts for a whole run on one device. */
export interface Device {
  config: DutConfig;
  secrets: Secrets;
  hostKeys: InstalledHostKeys;
  pacer: Pacer;
  restarts: RestartWatch;
  memory: Memory;
  /** The requirements that it has missed so far. */
  missed: Set<string>;
  route?: Route;
}

export function deviceOf(config: DutConfig, hostKeysPath?: string): Device {
  const secrets = new Secrets();
  for (const secret of secretsOf(config)) secrets.add(secret);
  return {
    config,
    secrets,
    hostKeys: new InstalledHostKeys(hostKeysPath),
    pacer: new Pacer(config.profile.limits.rpcsPerMinute),
    restarts: new RestartWatch(),
    memory: new Memory(),
    missed: new Set(),
  };
}
