// A gRPC server of the device, as a new TLS client finds it.
import { X509Certificate } from 'node:crypto';
import { status } from '@grpc/grpc-js';
import type { Certificate, Identity, TlsSettings } from '../../../harness/kit/certificates.js';
import type { Dut } from '../../../harness/kit/device.js';
import { CALLS, GrpcConnection, statusName, statusOfCall, type HarmlessCall } from '../../../harness/kit/grpc.js';
import { ConnectionError, NotTried } from '../../../harness/kit/journey.js';
import { serverPath } from '../../common/grpc-servers.js';
import { NO_MANAGEMENT_NAME } from '../../common/management-server.js';
import { clientCertificateOf, SERVER_NAME } from './fixtures.js';

/** What one new connection came to. */
export interface Knock {
  /** The server's certificate, in DER. For a caller with a `root`, only if it verifies. */
  served: Buffer | undefined;
  /** Whether the service answered, if only with an error other than the one that it has for strangers. */
  isAdmitted: boolean;
  /** Undefined if the connection was cut. */
  code?: status;
  detail: string;
}

export interface Caller {
  identity: Identity | undefined;
  /** Whether the testbed's username and password are sent too. Default: true. */
  logsIn?: boolean;
  headers?: Record<string, string>;
  /** Verifies the server against this root. Default: see `trust`. */
  root?: Certificate;
  sessions?: TlsSettings['sessions'];
}

/** Parsing a certificate takes longer than the rest of a table's cell. */
const descriptions = new WeakMap<Buffer, string>();

export function describeCertificate(der: Buffer | undefined): string {
  if (!der) return 'no certificate';
  const known = descriptions.get(der);
  if (known) return known;
  const { serialNumber, issuer } = new X509Certificate(der);
  const description = `serial ${serialNumber} from ${issuer}`;
  descriptions.set(der, description);
  return description;
}

/** Turns a connection that fails into a value. */
export async function orUnreachable<T>(attempt: Promise<T>): Promise<T | ConnectionError> {
  try {
    return await attempt;
  } catch (error) {
    if (error instanceof ConnectionError) return error;
    throw error;
  }
}

export class Server {
  constructor(
    private readonly dut: Dut,
    /** Under /system/grpc-servers, if that is known. */
    readonly name: string | undefined,
    private readonly port: number,
    readonly kind: 'spare' | 'management',
    /** For a spare one: the certificate that the management server has, in DER. */
    private readonly ofManagement?: Buffer,
  ) {}

  /** Whether only the device can have the key to this certificate. */
  recognizes(der: Buffer | undefined): boolean {
    return der !== undefined && (this.dut.testTls.hasSent(der) || this.ofManagement?.equals(der) === true);
  }

  /** It is known for the whole device once a stranger gets PERMISSION_DENIED where a trusted client does not. */
  get style(): { refusesByDenial: boolean } {
    return this.dut.memory.keep(Server, () => ({ refusesByDenial: false }));
  }

  /** The same server, after the device has given it another port. */
  at(port: number): Server {
    return new Server(this.dut, this.name, port, this.kind, this.ofManagement);
  }

  get label(): string {
    return this.name ?? 'the management server';
  }

  /** The path of its state leaves. */
  get state(): string {
    if (this.name === undefined) throw new NotTried(NO_MANAGEMENT_NAME);
    return `${serverPath(this.name)}/state`;
  }

  connect({ identity, logsIn = true, headers, root, sessions }: Caller): GrpcConnection {
    const { host, login } = this.dut.config.grpc.gnsi;
    const trust = root ? { ca: root.pem, serverName: SERVER_NAME } : this.trust;
    const tls = { ...trust, cert: identity?.pem, key: identity?.key.pem, sessions };
    return new GrpcConnection({ host, port: this.port, tls, headers, login: logsIn ? login : undefined }, this.dut);
  }

  /** Under TLS 1.3 a refusal shows only after the handshake, so this always makes an RPC. */
  knock(caller: Caller, call = CALLS.gnmiCapabilities): Promise<Knock> {
    return this.visit(caller, (connection) => this.callOn(connection, caller, call));
  }

  /** All on one new connection. A call that cannot be made there has no entry. */
  knockAtEach(caller: Caller, calls: readonly HarmlessCall[]): Promise<Map<HarmlessCall, Knock>> {
    return this.visit(caller, async (connection) => {
      const knocks = new Map<HarmlessCall, Knock>();
      for (const call of calls) {
        const knock = await orUnreachable(this.callOn(connection, caller, call));
        if (knock instanceof ConnectionError || knock.code === undefined) break;
        knocks.set(call, knock);
      }
      return knocks;
    });
  }

  /** Knocks until the outcome is accepted. The server may be restarting meanwhile. */
  async awaitKnock(caller: Caller, isAccepted: (knock: Knock) => boolean, call?: HarmlessCall): Promise<Knock> {
    const last = await this.dut.eventually(
      () => orUnreachable(this.knock(caller, call)),
      (knock) => !(knock instanceof ConnectionError) && isAccepted(knock),
    );
    if (last instanceof ConnectionError) throw last;
    return last;
  }

  private async visit<T>(caller: Caller, use: (connection: GrpcConnection) => Promise<T>): Promise<T> {
    const connection = this.connect(caller);
    try {
      return await use(connection);
    } finally {
      const { serverCertificate } = connection;
      this.dut.exchange.note(
        'received',
        `TLS to ${this.label}`,
        () =>
          `${describeCertificate(serverCertificate)}, for a client with ${describeCertificate(caller.identity?.der)}`,
      );
      connection.close();
    }
  }

  private async callOn(connection: GrpcConnection, { identity, root }: Caller, call: HarmlessCall): Promise<Knock> {
    try {
      const code = await statusOfCall(this.dut, connection, call);
      const isDenied =
        code === status.PERMISSION_DENIED && call === CALLS.gnmiCapabilities && this.style.refusesByDenial;
      const isAdmitted = code !== status.UNAUTHENTICATED && !isDenied;
      if (isAdmitted && identity && this.kind === 'management')
        this.dut.testTls.noteClient(clientCertificateOf(identity), 'admitted');
      return { served: connection.serverCertificate, isAdmitted, code, detail: statusName(code) };
    } catch (error) {
      // A port that takes no TCP connection, or stays silent, says nothing about certificates.
      if (!(error instanceof ConnectionError) || !connection.wasCutOff) throw error;
      const served = root && connection.distrustsServer ? undefined : connection.serverCertificate;
      return { served, isAdmitted: false, detail: error.message };
    }
  }

  /** What the testbed trusts, or leaves unverified, holds for the management port alone. No authority vouches for another. */
  private get trust(): TlsSettings {
    const { tls } = this.dut.config.grpc.gnsi;
    const alsoTrusts = (der: Buffer): boolean => this.recognizes(der);
    return this.kind === 'management'
      ? { ...tls, alsoTrusts }
      : { serverName: tls ? tls.serverName : undefined, onlyTrusts: alsoTrusts };
  }
}
