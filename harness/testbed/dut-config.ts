import type { DescMethod } from '@bufbuild/protobuf';
import type { ConsoleEndpoint } from '../clients/console/console.js';
import type { GrpcEndpoint } from '../clients/grpc/connection.js';
import type { SshCredential } from '../clients/ssh/handshake.js';
import type { SshEndpoint } from '../clients/ssh/host-trust.js';
import type { JumpEndpoint } from '../clients/ssh/jump-host.js';
import type { HttpsEndpoint } from '../clients/web/https.js';
import { profileOf, type PlatformName } from '../platforms/built-in/index.js';
import type { Profile } from '../platforms/schema.js';
import type { Address } from '../support/address.js';
import type { DutEntry, HostKeyEntry } from './schema.js';

export const GRPC_SERVICES = ['gnmi', 'gnoi', 'gnsi', 'gribi', 'p4rt'] as const;
export type GrpcServiceName = (typeof GRPC_SERVICES)[number];

export function serviceOf({ parent }: Pick<DescMethod, 'parent'>): GrpcServiceName {
  const [root = ''] = parent.typeName.split('.');
  return GRPC_SERVICES.find((service) => service.startsWith(root)) ?? 'gnmi';
}

/** A DUT with every default filled in. */
export interface DutConfig {
  profile: Profile;
  /** The testbed's own account, which the suite never changes. */
  login: { username: string; password: string } | undefined;
  /** How that account logs in over SSH. */
  sshLogin: SshCredential | undefined;
  grpc: Record<GrpcServiceName, GrpcEndpoint>;
  gnmiTarget: string | undefined;
  ssh: SshEndpoint;
  console: ConsoleEndpoint | undefined;
  https: HttpsEndpoint | undefined;
  jumpHost: JumpEndpoint | undefined;
  netconf:
    | (SshEndpoint & { credential: SshCredential; testEndpoint: NonNullable<DutEntry['netconf']>['testEndpoint'] })
    | undefined;
  sampling: DutEntry['sampling'];
  accounts: NonNullable<DutEntry['accounts']>;
  secondHost: string | undefined;
  /** Undefined if the testbed does not say. */
  addressTranslation: boolean | undefined;
}

export function platformOf(entry: DutEntry): PlatformName {
  return entry.platform ?? (entry.embedded ? 'reference' : 'generic');
}

export function sshAddresses(entry: DutEntry): Record<'device' | 'console' | 'jumpHost' | 'netconf', Address> {
  const { host = '', ssh, console, jumpHost, netconf } = entry;
  return {
    netconf: { host: netconf?.host ?? host, port: netconf?.port ?? 830 },
    jumpHost: { host: jumpHost?.host ?? '', port: jumpHost?.port ?? 22 },
    device: { host: ssh?.host ?? host, port: ssh?.port ?? profileOf(platformOf(entry), entry.profile).ports.ssh },
    console: { host: console?.host ?? host, port: console?.port ?? 0 },
  };
}

export function configOf(entry: DutEntry, profile = profileOf(platformOf(entry), entry.profile)): DutConfig {
  const { host = '', username, password, jumpHost, netconf } = entry;
  const grpcEndpoint = (service: GrpcServiceName): GrpcEndpoint => {
    const settings = {
      host,
      port: profile.ports[service],
      username,
      password,
      ...entry.grpc,
      ...entry.grpc?.[service],
    };
    const { tls = true, metadataLogin = true } = settings;
    return {
      host: settings.host,
      port: settings.port,
      tls: tls === true ? {} : tls,
      login: metadataLogin ? { username: settings.username ?? '', password: settings.password ?? '' } : undefined,
    };
  };
  const addresses = sshAddresses(entry);
  const terminalServer = entry.console?.ssh;
  const sshLogin = ownSshLogin(entry);
  return {
    profile,
    login: username !== undefined && password !== undefined ? { username, password } : undefined,
    grpc: Object.fromEntries(GRPC_SERVICES.map((service) => [service, grpcEndpoint(service)])) as DutConfig['grpc'],
    gnmiTarget: entry.grpc?.gnmi?.target ?? entry.grpc?.target,
    sshLogin,
    ssh: sshEndpoint(addresses.device, entry.ssh),
    console: entry.console && {
      ...addresses.console,
      ssh: terminalServer && { endpoint: sshEndpoint(addresses.console, terminalServer), login: terminalServer },
    },
    https: entry.https && { host, tls: {}, ...entry.https },
    jumpHost: jumpHost && { ...sshEndpoint(addresses.jumpHost, jumpHost), credential: sshCredential(jumpHost) },
    netconf: netconf && {
      ...sshEndpoint(addresses.netconf, {
        ...entry.ssh,
        ...netconf,
        hostKeys: [...(netconf.hostKeys ?? []), ...(entry.ssh?.hostKeys ?? [])],
      }),
      credential:
        sshLogin && [netconf.username, netconf.password, netconf.key].every((own) => own === undefined)
          ? sshLogin
          : sshCredential({ username, password, ...netconf }),
      testEndpoint: netconf.testEndpoint,
    },
    sampling: entry.sampling,
    accounts: entry.accounts ?? {},
    secondHost: entry.secondHost,
    addressTranslation: jumpHost !== undefined || entry.addressTranslation,
  };
}

export function secretsOf(config: DutConfig): string[] {
  const { login, sshLogin, grpc, console, https, profile, accounts, jumpHost, netconf } = config;
  const ofEndpoints = Object.values(grpc).flatMap((endpoint) => [
    endpoint.login?.password,
    endpoint.tls ? endpoint.tls.key : undefined,
  ]);
  return [
    login?.password,
    console?.ssh?.login.password,
    https?.tls.key,
    profile.escalation ? profile.escalation.secret : undefined,
    ...ofEndpoints,
    accounts.admin?.password,
    accounts.restricted?.password,
    ...[sshLogin, jumpHost?.credential, netconf?.credential].flatMap(secretsIn),
    profile.keychain.encryptedSecret || undefined,
  ].filter((secret) => secret !== undefined);
}

function secretsIn(credential: SshCredential | undefined): (string | undefined)[] {
  if (credential && 'keyFile' in credential) return [credential.keyFile, credential.passphrase];
  return credential && 'password' in credential ? [credential.password] : [];
}

function ownSshLogin({ username, password, ssh = {} }: DutEntry): SshCredential | undefined {
  const { key, keyPassphrase, agent } = ssh;
  if (username === undefined || (!agent && (key ?? password) === undefined)) return undefined;
  return sshCredential({ username, key, keyPassphrase, password: agent ? undefined : password });
}

function sshCredential({
  username = '',
  password,
  key,
  keyPassphrase,
}: NonNullable<DutEntry['netconf']>): SshCredential {
  if (key !== undefined) return { username, keyFile: key, passphrase: keyPassphrase };
  return password === undefined ? { username, agent: process.env.SSH_AUTH_SOCK ?? '' } : { username, password };
}

function sshEndpoint(
  address: Address,
  { hostKeys = [], hostCas = [], verifyHostKey = true, legacyAlgorithms }: HostKeyEntry = {},
): SshEndpoint {
  return { ...address, hostKeys, hostCas, verifyHostKey, legacyAlgorithms };
}
