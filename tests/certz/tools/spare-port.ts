// Whether what answers on a spare server's port is the device. A stranger there is no fault of the device.
import type { Identity } from '../../../harness/kit/certificates.js';
import type { Dut, ServerRecipe } from '../../../harness/kit/device.js';
import { CALLS, orRefusal, statusOfCall } from '../../../harness/kit/grpc.js';
import { ConnectionError, orSkip } from '../../../harness/kit/journey.js';
import { serverPath } from '../../common/grpc-servers.js';
import { describeCertificate, Server } from './server.js';

/** What takes TCP connections on a port. */
interface Listener {
  served: Buffer | undefined;
}

export class SparePort {
  /** Before the server is made. `client` is one that it will admit. */
  static async survey(dut: Dut, recipe: ServerRecipe, client: Identity): Promise<SparePort> {
    const port = recipe.reachAt ?? recipe.port;
    const ofManagement = await dut.memory.once(certificateOfManagement, () => certificateOfManagement(dut));
    // Once a run, since a filter that the recipe opens makes each look wait out a deadline.
    const earlier = await dut.memory.once(`what listens on the spare port ${port}`, async () => {
      const listener = port ? await listenerOf(dut, new Server(dut, recipe.name, port, 'spare'), client) : undefined;
      return listener && !(await isListed(dut, recipe)) ? listener : undefined;
    });
    return new SparePort(dut, recipe.name, client, ofManagement, earlier);
  }

  private constructor(
    private readonly dut: Dut,
    private readonly name: string,
    private readonly client: Identity,
    private readonly ofManagement: Buffer | undefined,
    /** What was there before, unless that is the very server that the recipe binds. */
    private readonly earlier: Listener | undefined,
  ) {}

  serverAt(port: number): Server {
    return new Server(this.dut, this.name, port, 'spare', this.ofManagement);
  }

  /** Describes a stranger. What opens the port when the device is told to is the device, whatever it presents. */
  async strangerAt(server: Server): Promise<string | undefined> {
    const { dut, earlier } = this;
    if (!earlier) return undefined;
    // A port forward takes connections before anything is behind it.
    const isDevice = (listener: Listener | undefined): boolean =>
      server.recognizes(listener?.served) || (!earlier.served && listener?.served !== undefined);
    const listener = await dut.eventually(() => listenerOf(dut, server, this.client), isDevice);
    if (isDevice(listener)) return undefined;
    return `something that listened there before the server was made, and presents ${describeCertificate(listener?.served)}`;
  }
}

/** No login is sent. */
async function listenerOf(dut: Dut, server: Server, identity: Identity): Promise<Listener | undefined> {
  const connection = server.connect({ identity, logsIn: false });
  try {
    await statusOfCall(dut, connection, CALLS.gnmiCapabilities);
  } catch (error) {
    if (!(error instanceof ConnectionError)) throw error;
  } finally {
    connection.close();
  }
  return connection.hasConnected ? { served: connection.serverCertificate } : undefined;
}

async function isListed({ gnmi }: Dut, { name, port }: ServerRecipe): Promise<boolean> {
  const reading = await orRefusal(orSkip(gnmi.aside().leaf(`${serverPath(name)}/state/port`)));
  return !(reading instanceof Error) && reading.value === `${port}`;
}

/** Undefined in plaintext. */
async function certificateOfManagement(dut: Dut): Promise<Buffer | undefined> {
  const connection = dut.connection('gnsi');
  if (!connection.hasConnected) await statusOfCall(dut, connection, CALLS.gnmiCapabilities);
  return connection.serverCertificate;
}
