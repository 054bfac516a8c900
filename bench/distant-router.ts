import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import { startRouter } from '../harness/embedded/router-process.js';
import type { DutEntry } from '../harness/testbed/schema.js';

const LOOPBACK = '127.0.0.1';

export interface DistantRouter {
  dut: DutEntry;
  stop(): Promise<void>;
}

/** A reference router behind proxies that delay every byte, and each new connection, as a long link would. */
export async function distantRouter(roundTripMs: number): Promise<DistantRouter> {
  const router = await startRouter();
  const servers: Server[] = [];
  async function delayed<Service extends { port?: number }>(service: Service): Promise<Service> {
    const server = delayingProxy(service.port ?? 0, roundTripMs);
    servers.push(server);
    await once(server.listen(0, LOOPBACK), 'listening');
    return { ...service, port: (server.address() as AddressInfo).port };
  }

  const { grpc = {}, ssh = {}, https, console, secondHost, ...rest } = router.dut;
  const dut: DutEntry = {
    ...rest,
    grpc: await delayed(grpc),
    ssh: await delayed(ssh),
    https: https && (await delayed(https)),
    addressTranslation: true,
    // The reference profile's deadlines are for loopback and an idle machine. These are the generic ones.
    profile: { deadlines: { connect: 10, rpc: 30, prompt: 30, quiet: 0.3, records: 60, settle: 30 } },
  };
  return {
    dut,
    stop() {
      for (const server of servers) server.close();
      return router.stop();
    },
  };
}

function delayingProxy(port: number, roundTripMs: number): Server {
  const options = { allowHalfOpen: true, noDelay: true };
  function relay(from: Socket, to: Socket): void {
    const later = (action: () => unknown): void => void setTimeout(action, roundTripMs / 2);
    from.on('data', (chunk: Buffer) => later(() => to.write(chunk)));
    from.on('end', () => later(() => to.end()));
    from.on('error', () => later(() => to.destroy()));
  }
  return createServer(options, (near) => {
    near.on('error', () => undefined);
    setTimeout(() => {
      if (near.destroyed) return;
      const far = connect({ ...options, host: LOOPBACK, port });
      relay(near, far);
      relay(far, near);
    }, roundTripMs);
  });
}
