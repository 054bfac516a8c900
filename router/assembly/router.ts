import { randomBytes } from 'node:crypto';
import { gNMI } from '../../proto/gen/gnmi/gnmi_pb.js';
import { System } from '../../proto/gen/gnoi/system_pb.js';
import { Acctz, AcctzStream } from '../../proto/gen/gnsi/acctz_pb.js';
import { Authz } from '../../proto/gen/gnsi/authz_pb.js';
import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import { Credentialz } from '../../proto/gen/gnsi/credentialz_pb.js';
import { Pathz } from '../../proto/gen/gnsi/pathz_pb.js';
import { gRIBI } from '../../proto/gen/gribi/gribi_pb.js';
import { P4Runtime } from '../../proto/gen/p4/p4runtime_pb.js';
import { Accounts, ADMIN_USERNAME } from '../aaa/accounts.js';
import type { CredentialState, CredentialStore } from '../aaa/credentials.js';
import { hashPlaintext } from '../aaa/passwords.js';
import { Accountant } from '../acctz/accountant.js';
import { AcctzCounters } from '../acctz/counters.js';
import { DEFAULT_HISTORY_DEPTH, History } from '../acctz/history.js';
import { AcctzService, legacyAcctzService } from '../acctz/service.js';
import { AuthzService } from '../authz/service.js';
import { DEFAULT_PROFILE, factoryProfile, ProfileStore } from '../certz/profiles.js';
import { CertzService } from '../certz/service.js';
import { Cli } from '../cli/cli.js';
import { SerialConsole } from '../cli/console.js';
import { AccountChanges } from '../credentialz/account-changes.js';
import { ALL_METHODS, HostChanges } from '../credentialz/host-changes.js';
import { CredentialzService } from '../credentialz/service.js';
import { credentialzTelemetry } from '../credentialz/telemetry.js';
import { Datastore } from '../datastore/datastore.js';
import { GnmiService } from '../gnmi/service.js';
import { gnoiSystemService } from '../gnoi/service.js';
import { Dispatcher } from '../grpc/dispatcher.js';
import { Gate } from '../grpc/gate.js';
import { gribiService, p4RuntimeService } from '../grpc/plain-services.js';
import { GrpcServers } from '../grpc/servers.js';
import { keychainDefaults } from '../keychain/model.js';
import { IETF } from '../netconf/library.js';
import { ietfModels, type IetfModels } from '../netconf/models.js';
import { interfaceTelemetry } from '../network/interfaces.js';
import { OPENCONFIG } from '../openconfig/schema.js';
import { PathGuard } from '../pathz/guard.js';
import { PathzService } from '../pathz/service.js';
import { makeFactoryCertificates, type FactoryCertificates } from '../pki/factory-certificates.js';
import { serviceNameOf } from '../rpc/call.js';
import { Rotatable } from '../rpc/rotation.js';
import { INGRESS } from '../sampling/filters.js';
import { generateKey, publicLine, type SshKey } from '../ssh-keys/keys.js';
import { SshEndpoints } from '../ssh/endpoints.js';
import { KeyAuthenticator } from '../ssh/key-authenticator.js';
import { SshLogin } from '../ssh/login.js';
import { SshServer } from '../ssh/server.js';
import { Chassis } from '../system/chassis.js';
import { Clock } from '../system/clock.js';
import { versioned } from '../system/versioned.js';
import { WebServer } from '../web/server.js';
import { FACTORY_CONFIG, FACTORY_HOSTNAME } from './factory-config.js';

export interface RouterOptions {
  /** The address to listen on. */
  listen?: string;
  grpcPort?: number;
  /** Each adds a gRPC server for that one service. */
  gribiPort?: number;
  p4rtPort?: number;
  sshPort?: number;
  consolePort?: number;
  httpsPort?: number;
  historyDepth?: number;
  /** How many old accounting records it starts with. */
  backlog?: number;
  /** How long a reboot keeps it down. */
  rebootSeconds?: number;
}

/** How to reach the router: a DUT of a testbed file. */
export interface DutDescription {
  platform: string;
  host: string;
  secondHost?: string;
  username: string;
  password: string;
  grpc: {
    port: number;
    tls: { ca: string; cert?: string; key?: string; fingerprint?: string };
    metadataLogin?: boolean;
    target?: string;
  } & Partial<Record<'gnoi' | 'gnsi' | 'gribi' | 'p4rt', { port: number }>>;
  accounts?: { admin: { username: string; password: string } };
  ssh: { port: number; hostKeys: string[]; key?: string; legacyAlgorithms?: string[] };
  console: { port: number };
  netconf: { port: number; testEndpoint: { port: number } };
  sampling: { collector: string; udp: { port: number }; interface: string; forwarded: boolean };
  https: { port: number; tls: { ca: string } };
  addressTranslation?: boolean;
  profile?: Record<string, unknown>;
}

interface FactorySecrets {
  password: string;
  hostKey: SshKey;
  certificates: FactoryCertificates;
}

const LOOPBACK = '127.0.0.1';
const LOOPBACK_V6 = '::1';
const REBOOT_MARGIN_SECONDS = 20;
const WILDCARD_ADDRESSES = ['0.0.0.0', '::'];

/** The parts, wired together. Faults and variations wrap their methods between `create` and `start`. */
export class Router {
  readonly clock = new Clock();
  readonly chassis = new Chassis(this.clock);
  readonly datastore = new Datastore({ openconfig: OPENCONFIG, ietf: IETF });
  readonly credentials: CredentialStore;
  readonly accounts: Accounts;
  readonly history: History;
  readonly accountant: Accountant;
  readonly gate: Gate;
  readonly dispatcher: Dispatcher;
  readonly authz = new AuthzService(this.clock, this.chassis);
  readonly pathz = new PathzService();
  readonly pathGuard = new PathGuard(this.pathz, this.clock, this.chassis);
  readonly gnmi = new GnmiService(this.datastore, this.clock, this.pathGuard);
  readonly profiles: ProfileStore;
  readonly certz: CertzService;
  readonly acctz: AcctzService;
  readonly credentialz: CredentialzService;
  readonly grpc: GrpcServers;
  readonly cli: Cli;
  readonly ssh: SshServer;
  readonly console: SerialConsole;
  readonly web: WebServer;
  readonly ietf: IetfModels;
  readonly endpoints: SshEndpoints;

  static async create(options: RouterOptions = {}): Promise<Router> {
    const [hostKey, certificates] = await Promise.all([
      generateKey({ type: 'ssh-ed25519' }),
      makeFactoryCertificates([reachableAddress(options), LOOPBACK, LOOPBACK_V6, 'localhost'], ADMIN_USERNAME),
    ]);
    return new Router(options, { password: randomBytes(18).toString('base64url'), hostKey, certificates });
  }

  private constructor(
    private readonly options: RouterOptions,
    readonly factory: FactorySecrets,
  ) {
    const { clock, chassis, datastore } = this;
    if (options.rebootSeconds !== undefined) chassis.bootMs = options.rebootSeconds * 1000;
    const hostname = (): string => String(datastore.configured(['system', 'config', 'hostname']) ?? FACTORY_HOSTNAME);
    const device = {
      datastore,
      clock,
      chassis,
      hostname,
      policies: { authz: this.authz.store, pathz: this.pathz.store },
    };

    const credentials = (this.credentials = new Rotatable(factoryCredentials(factory, clock)));
    const accounts = (this.accounts = new Accounts(datastore, credentials));
    const acctzCounters = new AcctzCounters(chassis);
    this.history = new History(chassis, options.historyDepth ?? (options.backlog ?? 0) + DEFAULT_HISTORY_DEPTH);
    const accountant = (this.accountant = new Accountant(this.history, clock, acctzCounters));

    this.cli = new Cli(device, accountant, accounts);
    const login = new SshLogin(accounts, credentials, new KeyAuthenticator(accounts, credentials, clock, hostname));
    datastore.change((edit) => edit.update([], FACTORY_CONFIG));
    const { netconf, keystore } = (this.ietf = ietfModels({ chassis, clock, datastore, accountant }));
    this.ssh = new SshServer({ chassis, clock, credentials, accountant, cli: this.cli, netconf }, login);
    this.endpoints = new SshEndpoints({ chassis, datastore, keystore, ssh: this.ssh });
    this.console = new SerialConsole(device, accounts, accountant, this.cli);
    this.web = new WebServer({ device, accounts, accountant }, factory.certificates.server);

    this.acctz = new AcctzService(this.history, acctzCounters);
    this.credentialz = new CredentialzService(
      credentials,
      new AccountChanges(credentials, accounts),
      new HostChanges(clock),
    );
    const profiles = (this.profiles = new ProfileStore(
      new Map([[DEFAULT_PROFILE, factoryProfile(factory.certificates, clock.seconds())]]),
    ));
    this.certz = new CertzService(profiles, (id) => this.grpc.isBound(id), factory.certificates);

    this.gate = new Gate(accounts, accountant, this.authz, (call) =>
      this.grpc.offers(call.connection.server, serviceNameOf(call)),
    );
    this.dispatcher = new Dispatcher(this.gate);
    this.dispatcher.add(gNMI, this.gnmi);
    this.dispatcher.add(System, gnoiSystemService(chassis, clock));
    this.dispatcher.add(AcctzStream, this.acctz);
    this.dispatcher.add(Acctz, legacyAcctzService(this.acctz));
    this.dispatcher.add(Credentialz, this.credentialz);
    this.dispatcher.add(Certz, this.certz);
    this.dispatcher.add(Authz, this.authz);
    this.dispatcher.add(Pathz, this.pathz);
    this.dispatcher.add(gRIBI, gribiService(clock));
    this.dispatcher.add(P4Runtime, p4RuntimeService);
    this.grpc = new GrpcServers({ accountant, chassis, clock, datastore, profiles, dispatcher: this.dispatcher });

    for (const part of [chassis, this.ssh, this.console, this.grpc]) datastore.provide(() => part.telemetry());
    for (const part of [acctzCounters, this.authz, this.pathz, this.pathGuard])
      datastore.provide(() => part.telemetry([...this.grpc.running.keys()]));
    datastore.provide(() => credentialzTelemetry(credentials.live));
    datastore.provide(() => keychainDefaults(datastore));
    datastore.provide(() => interfaceTelemetry(datastore));
  }

  stop(): void {
    this.chassis.emit('off');
  }

  async start(): Promise<DutDescription> {
    const { listen = LOOPBACK, grpcPort = 0, sshPort = 0, consolePort = 0, httpsPort = 0, backlog = 0 } = this.options;
    const { password, hostKey, certificates } = this.factory;
    const management = await this.grpc.start(listen, grpcPort);
    const { gribiPort, p4rtPort, rebootSeconds } = this.options;
    const ownServers = {
      ...(gribiPort !== undefined && { gribi: { port: await this.grpc.addServerFor('GRIBI', gribiPort) } }),
      ...(p4rtPort !== undefined && { p4rt: { port: await this.grpc.addServerFor('P4RT', p4rtPort) } }),
    };
    await this.ssh.port.listen(listen, sshPort);
    await this.console.port.listen(listen, consolePort);
    await this.web.port.listen(listen, httpsPort);
    await this.endpoints.start(listen);
    const framePort = await this.ietf.sampling.start(listen);
    // Not every machine has IPv6.
    const hasIpv6 =
      listen === LOOPBACK &&
      (await management.listen(LOOPBACK_V6, management.number).then(
        () => true,
        () => false,
      ));
    this.accountant.backfill(backlog);
    return {
      platform: 'reference',
      host: reachableAddress(this.options),
      // Only the management server listens there.
      ...(hasIpv6 && Object.keys(ownServers).length === 0 && { secondHost: LOOPBACK_V6 }),
      username: ADMIN_USERNAME,
      password,
      grpc: { port: management.number, tls: { ca: certificates.ca }, ...ownServers },
      ssh: { port: this.ssh.port.number, hostKeys: [publicLine(hostKey)] },
      console: { port: this.console.port.number },
      netconf: { port: this.ssh.port.number, testEndpoint: { port: this.endpoints.spare.number } },
      sampling: {
        collector: reachableAddress(this.options),
        udp: { port: framePort },
        interface: INGRESS,
        forwarded: true,
      },
      https: { port: this.web.port.number, tls: { ca: certificates.ca } },
      ...(rebootSeconds !== undefined && { profile: { deadlines: { reboot: rebootSeconds + REBOOT_MARGIN_SECONDS } } }),
    };
  }
}

function reachableAddress({ listen = LOOPBACK }: RouterOptions): string {
  return WILDCARD_ADDRESSES.includes(listen) ? LOOPBACK : listen;
}

function factoryCredentials({ password, hostKey }: FactorySecrets, clock: Clock): CredentialState {
  const labels = { version: '', createdOn: clock.seconds() };
  return {
    accounts: new Map([
      [
        ADMIN_USERNAME,
        {
          password: versioned(hashPlaintext(password), labels),
          keys: versioned([], labels),
          principals: versioned([], labels),
        },
      ],
    ]),
    host: { keys: versioned([hostKey], labels), methods: ALL_METHODS, usesHiba: false },
  };
}
