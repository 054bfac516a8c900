// A gRPC server that only the suite uses. The management server is never rebound, so no test can lock the suite out.
import { X509Certificate } from 'node:crypto';
import { status } from '@grpc/grpc-js';
import { GrpcConnection } from '../../harness/clients/grpc/connection.js';
import { orRefusal, statusName } from '../../harness/clients/grpc/errors.js';
import type { Dut } from '../../harness/dut/dut.js';
import { CALLS, statusOfCall, type HarmlessCall } from '../../harness/dut/harmless-calls.js';
import type { JourneyContext } from '../../harness/journey/journey.js';
import type { Certificate, Identity } from '../../harness/pki/x509.js';
import type { ServerRecipe } from '../../harness/platforms/schema.js';
import { filledIn } from '../../harness/platforms/templates.js';
import { performStep } from '../../harness/safety/steps.js';
import { CannotJudge, ConnectionError, NotTried } from '../../harness/support/errors.js';
import { serverPath } from '../common/grpc-servers.js';
import { SERVER_NAME } from './fixtures.js';

/** What one new connection came to. */
export interface Knock {
  /** The server's certificate, in DER. */
  served: Buffer | undefined;
  /** Whether the service answered, if only with an error. */
  isAdmitted: boolean;
  detail: string;
}

export interface Caller {
  identity: Identity | undefined;
  /** Whether the testbed's username and password are sent too. Default: true. */
  logsIn?: boolean;
  headers?: Record<string, string>;
  /** Verifies the server against this root. Default: any certificate is taken, and compared afterwards. */
  root?: Certificate;
}

export function describeCertificate(der: Buffer | undefined): string {
  if (!der) return 'no certificate';
  const { serialNumber, issuer } = new X509Certificate(der);
  return `serial ${serialNumber} from ${issuer}`;
}

export class SpareServer {
  /** Binds the profile, which has to be filled already. The server goes when the journey ends. */
  static async bind({ dut, changes }: JourneyContext, recipe: ServerRecipe, profileId: string): Promise<SpareServer> {
    const { name } = recipe;
    const values = { name, port: `${recipe.port}`, profile: profileId };
    const steps = filledIn(recipe.create, values).map((step) => () => performStep(dut, step));
    const rejection = await orRefusal(
      changes.make({ description: `gRPC server ${name}`, undo: filledIn(recipe.remove, values) }, ...steps),
    );
    if (rejection)
      throw new NotTried(
        `the device would not set up a spare gRPC server (profile.certz.servers): ${rejection.message}`,
      );

    const chosenPort = async (): Promise<number> =>
      Number((await dut.gnmi.leaf(`${serverPath(name)}/state/port`)).value ?? 0);
    const port = recipe.reachAt ?? (recipe.port || (await dut.eventually(chosenPort, Boolean)));
    if (!port) throw new CannotJudge(`the gRPC server ${name} reports no port`);
    return new SpareServer(dut, name, port);
  }

  private constructor(
    private readonly dut: Dut,
    readonly name: string,
    private readonly port: number,
  ) {}

  get state(): string {
    return `${serverPath(this.name)}/state`;
  }

  connect({ identity, logsIn = true, headers, root }: Caller): GrpcConnection {
    const { host, login } = this.dut.config.grpc.gnsi;
    const tls = {
      cert: identity?.pem,
      key: identity?.key.pem,
      ca: root?.pem,
      verify: root !== undefined,
      serverName: SERVER_NAME,
    };
    return new GrpcConnection({ host, port: this.port, tls, headers, login: logsIn ? login : undefined }, this.dut);
  }

  /** Under TLS 1.3 a refusal shows only after the handshake, so this always makes an RPC. */
  async knock(caller: Caller, call = CALLS.gnmiCapabilities): Promise<Knock> {
    const connection = this.connect(caller);
    try {
      const code = await statusOfCall(this.dut, connection, call);
      return {
        served: connection.serverCertificate,
        isAdmitted: code !== status.UNAUTHENTICATED,
        detail: statusName(code),
      };
    } catch (error) {
      // A port that takes no TCP connection, or stays silent, says nothing about certificates.
      if (!(error instanceof ConnectionError) || !connection.wasCutOff) throw error;
      return { served: connection.serverCertificate, isAdmitted: false, detail: error.message };
    } finally {
      const { serverCertificate } = connection;
      this.dut.exchange.note(
        'received',
        `TLS to ${this.name}`,
        () =>
          `${describeCertificate(serverCertificate)}, for a client with ${describeCertificate(caller.identity?.der)}`,
      );
      connection.close();
    }
  }

  /** Knocks until the outcome is accepted. The server may be restarting meanwhile. */
  async awaitKnock(caller: Caller, isAccepted: (knock: Knock) => boolean, call?: HarmlessCall): Promise<Knock> {
    const attempt = (): Promise<Knock | ConnectionError> =>
      this.knock(caller, call).catch((error: unknown) => {
        if (error instanceof ConnectionError) return error;
        throw error;
      });
    const last = await this.dut.eventually(
      attempt,
      (knock) => !(knock instanceof ConnectionError) && isAccepted(knock),
    );
    if (last instanceof ConnectionError) throw last;
    return last;
  }
}
