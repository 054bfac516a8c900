// A container's DUT, as it is reached from outside.
import { profileOf } from '../platforms/built-in/index.js';
import type { ContainerRecipe } from '../platforms/container-schema.js';
import { configOf, platformOf, type DutConfig } from '../testbed/dut-config.js';
import type { DutEntry } from '../testbed/schema.js';

/** A spare server cannot choose its port when it starts, since ports are published before that. */
const FIRST_SPARE_PORT = 10162;

export function recipeOf(entry: DutEntry): ContainerRecipe {
  return { ...profileOf(platformOf(entry), entry.profile).container, ...entry.container };
}

/** With the container's own port numbers. `described` is what the container says of itself, which the testbed overrides. */
export function innerConfig(entry: DutEntry, described: DutEntry = {}): DutConfig {
  const { login, liftsLimits } = recipeOf(entry);
  const unlimited = liftsLimits
    ? { limits: { rpcsPerMinute: false, sshConnectionsPerMinute: false, grpcConnectionsPerMinute: false } as const }
    : {};
  const profile = profileOf(platformOf(entry), unlimited, described.profile, entry.profile);
  const servers = profile.certz.servers.map((server, index) => ({
    ...server,
    port: server.port || FIRST_SPARE_PORT + index,
  }));
  const ssh = { ...described.ssh, ...entry.ssh };
  const merged: DutEntry = {
    ...login,
    ...described,
    ...entry,
    // We started it ourselves, and cannot know the keys that it has made.
    grpc: { tls: { verify: false }, ...described.grpc, ...entry.grpc },
    ssh: { verifyHostKey: (ssh.hostKeys ?? ssh.hostCas) !== undefined, ...ssh },
    // What the container would choose for these cannot be reached from outside.
    netconf: (entry.netconf ?? described.netconf) && {
      ...described.netconf,
      testEndpoint: undefined,
      ...entry.netconf,
    },
    sampling: entry.sampling,
    secondHost: undefined,
    addressTranslation: true,
  };
  return configOf(merged, { ...profile, certz: { ...profile.certz, servers } });
}

export function portsOf({ grpc, ssh, console, https, netconf, profile }: DutConfig): number[] {
  return [
    ...Object.values(grpc),
    ssh,
    console,
    https,
    netconf,
    netconf?.testEndpoint,
    ...profile.certz.servers,
  ].flatMap((part) => part?.port ?? []);
}

export function published(
  config: DutConfig,
  { host, name }: { host: string; name: string },
  outerPort: (port: number) => number,
): DutConfig {
  const { grpc, ssh, console, https, netconf, profile } = config;
  const moved = <T extends { port: number }>(part: T): T => ({ ...part, host, port: outerPort(part.port) });
  const secured = <T extends DutConfig['grpc']['gnmi'] | NonNullable<DutConfig['https']>>(part: T): T => ({
    ...moved(part),
    tls: part.tls && { serverName: part.host || name, ...part.tls },
  });
  const servers = profile.certz.servers.map((server) => ({ ...server, reachAt: outerPort(server.port) }));
  return {
    ...config,
    grpc: Object.fromEntries(Object.entries(grpc).map(([name, part]) => [name, secured(part)])) as DutConfig['grpc'],
    ssh: moved(ssh),
    netconf: netconf && {
      ...moved(netconf),
      testEndpoint: netconf.testEndpoint && { ...netconf.testEndpoint, reachAt: outerPort(netconf.testEndpoint.port) },
    },
    console: console && moved(console),
    https: https && secured(https),
    profile: { ...profile, certz: { ...profile.certz, servers } },
  };
}
