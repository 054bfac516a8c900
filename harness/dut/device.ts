import type { Route } from '../clients/common/context.js';
import { claims, doubtsOf, type Claim } from '../clients/common/doubts.js';
import { RestartWatch } from '../clients/common/restarts.js';
import { Pacer } from '../clients/limits/pacer.js';
import { Restraint } from '../clients/limits/restraint.js';
import type { SshCredential } from '../clients/ssh/handshake.js';
import { standingLoginsOf } from '../clients/ssh/standing-logins.js';
import { Memory } from '../support/memory.js';
import { Secrets } from '../support/secrets.js';
import { secretsOf, type DutConfig } from '../testbed/dut-config.js';
import { InstalledHostKeys } from './installed-host-keys.js';
import type { Observer } from './observer.js';

/** What lasts for a whole run on one device. */
export interface Device {
  config: DutConfig;
  secrets: Secrets;
  hostKeys: InstalledHostKeys;
  pacer: Pacer;
  restraint: Restraint;
  restarts: RestartWatch;
  memory: Memory;
  /** The requirements that it has missed so far. */
  missed: Set<string>;
  route?: Route;
  observer?: Observer;
}

export function deviceOf(config: DutConfig, hostKeysPath?: string): Device {
  const secrets = new Secrets();
  for (const secret of secretsOf(config)) secrets.add(secret);
  const memory = new Memory();
  for (const claim of claimsOf(config)) doubtsOf({ memory }).add(claim);
  for (const login of loginsOf(config)) standingLoginsOf({ memory }).add(login);
  return {
    config,
    secrets,
    hostKeys: new InstalledHostKeys(hostKeysPath),
    pacer: new Pacer(config.profile.limits.rpcsPerMinute),
    restraint: restraintFor(config),
    restarts: new RestartWatch(),
    memory,
    missed: new Set(),
  };
}

function restraintFor({ profile, ssh, netconf }: DutConfig): Restraint {
  const restraint = new Restraint(profile.limits);
  for (const port of [ssh, netconf ?? []].flat()) restraint.turnstile('ssh', port).outwaitsBans = true;
  return restraint;
}

function loginsOf({ sshLogin, netconf, console, accounts }: DutConfig): SshCredential[] {
  const logins = [sshLogin, netconf?.credential, console?.ssh?.login, accounts.admin, accounts.restricted];
  return logins.filter((login) => login !== undefined);
}

function claimsOf({ grpc, ssh, netconf, https, console, jumpHost }: DutConfig): Claim[] {
  const addresses = [ssh, netconf, https, console, jumpHost].filter((address) => address !== undefined);
  return [
    ...Object.values(grpc).flatMap((endpoint) => [claims.transport(endpoint), claims.login(endpoint)]),
    ...addresses.flatMap((address) => [claims.port(address), claims.hostKey(address)]),
  ];
}
