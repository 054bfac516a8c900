import { once } from 'node:events';
import { createServer, type AddressInfo, type Server, type Socket } from 'node:net';
import type { Chassis } from './chassis.js';

/** The two ends of a connection, as the router sees them. */
export interface SocketEnds {
  localAddress: string;
  localPort: number;
  remoteAddress: string;
  remotePort: number;
}

export function endsOf(socket: Socket): SocketEnds {
  const { localAddress = '', localPort = 0, remoteAddress = '', remotePort = 0 } = socket;
  return { localAddress, localPort, remoteAddress, remotePort };
}

const MAX_CONNECTIONS = 512;

/** A TCP port. It stays bound during a reboot, so that no other program can take its number, but serves nobody. */
export class Port {
  number = 0;
  listening: Promise<unknown> | undefined;
  private readonly servers: Server[] = [];
  private readonly sockets = new Set<Socket>();

  constructor(
    private readonly chassis: Chassis,
    private readonly serve: (socket: Socket) => void,
  ) {
    chassis.on('down', this.dropConnections).on('off', this.close);
  }

  /** Port number 0 picks a free one. */
  async listen(host: string, number: number): Promise<void> {
    const server = createServer({ noDelay: true, keepAlive: true }, (socket) => this.accept(socket));
    server.maxConnections = MAX_CONNECTIONS;
    this.servers.push(server);
    await (this.listening = once(server.listen(number, host), 'listening'));
    this.number = (server.address() as AddressInfo).port;
  }

  readonly close = (): void => {
    this.chassis.off('down', this.dropConnections).off('off', this.close);
    for (const server of this.servers.splice(0)) server.close();
    this.dropConnections();
  };

  accept(socket: Socket): void {
    socket.on('error', () => socket.destroy());
    if (!this.chassis.isUp) {
      socket.destroy();
      return;
    }
    this.sockets.add(socket);
    socket.once('close', () => this.sockets.delete(socket));
    this.serve(socket);
  }

  readonly dropConnections = (): void => {
    for (const socket of this.sockets) socket.destroy();
  };
}
