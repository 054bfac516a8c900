import type { ClientContext } from '../clients/common/context.js';
import type { TlsSettings } from '../clients/common/tls.js';
import { GrpcConnection, type GrpcEndpoint } from '../clients/grpc/connection.js';
import { ConnectionError } from '../support/errors.js';
import { poll } from '../support/waiting.js';

export type ClientCertificate = Pick<TlsSettings, 'cert' | 'key'>;

/**
 * The test certificates that a journey has sent to a device. While the management server has some of them, they
 * keep the suite's own connections working, whichever upload a faulty device has left in force.
 */
export class TestTls {
  /** Whether the management server may be using test material. */
  isOnManagement = false;

  /** The one most likely to be admitted comes first. The empty one stands for the testbed's own. */
  private clients: ClientCertificate[] = [{}];
  private latest: { connection: GrpcConnection; client: ClientCertificate } | undefined;

  constructor(private readonly context: Pick<ClientContext, 'memory'>) {}

  /** Of the whole run, since a faulty device may go on serving what an earlier journey sent. */
  private get servers(): Set<string> {
    return this.context.memory.keep(TestTls, () => new Set<string>());
  }

  readonly hasSent = (der: Buffer): boolean => this.servers.has(der.toString('base64'));

  /** The client certificates with which the suite may call the management server. */
  get borrowed(): string[] {
    return this.isOnManagement ? this.clients.flatMap(({ cert }) => cert ?? []) : [];
  }

  noteServer(pem: string): void {
    this.servers.add(pem.replace(/-----[^-]+-----|\s/g, ''));
  }

  /** For a client that the device has just admitted, or whose root it is being sent. */
  noteClient(client: ClientCertificate, standing: 'admitted' | 'uploaded'): void {
    // The second in line may be one that this very upload revokes.
    if (this.clients[0]?.cert === client.cert) return;
    const others = this.clients.filter(({ cert }) => cert !== client.cert);
    this.clients = others.toSpliced(standing === 'admitted' ? 0 : 1, 0, client);
  }

  /** A connection as the testbed's account. If the one before was turned away, this one tries the next certificate. */
  connect(endpoint: GrpcEndpoint, context: ClientContext): GrpcConnection {
    if (!this.isOnManagement || !endpoint.tls) return new GrpcConnection(endpoint, context);
    const { latest } = this;
    if (latest?.connection.wasTurnedAway)
      this.clients = [...this.clients.filter((client) => client !== latest.client), latest.client];
    const [client = {}] = this.clients;
    const tls = { ...endpoint.tls, ...client, alsoTrusts: this.hasSent };
    this.latest = { connection: new GrpcConnection({ ...endpoint, tls }, context), client };
    return this.latest.connection;
  }

  /** Repeats a request for as long as the server turns its connection away, since it then never saw the request. */
  async persist<T>(request: () => Promise<T>, { deadlines, signal }: ClientContext): Promise<T> {
    if (!this.isOnManagement) return request();
    const attempt = (): Promise<T | ConnectionError> =>
      request().catch((error: unknown) => {
        if (error instanceof ConnectionError && this.latest?.connection.wasTurnedAway) return error;
        throw error;
      });
    const patience = {
      what: 'the management server to take a test certificate',
      ms: deadlines.settle,
      signal,
      longestPauseMs: deadlines.quiet,
    };
    const result = await poll(attempt, (answer) => !(answer instanceof ConnectionError), patience);
    if (result instanceof ConnectionError) throw result;
    return result;
  }
}
