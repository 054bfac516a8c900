import { connect, type Socket } from 'node:net';
import { addressText, type Address } from '../../support/address.js';
import { codeOf, ConnectionError, messageOf } from '../../support/errors.js';
import { whileWaiting } from '../../support/notices.js';
import { inSeconds } from '../../support/time.js';
import type { ClientContext, Route } from './context.js';
import { advised, claims, doubtsOf } from './doubts.js';

/** The two ends of a TCP connection, as the suite sees them. */
export interface SocketEnds {
  suite: Address;
  device: Address;
}

const destinations = new WeakMap<Socket, Address>();

const CAUSES: [RegExp, cause: string, advice?: string][] = [
  [/ECONNREFUSED/, 'the connection was refused (ECONNREFUSED)', 'Check the port, and that the service is enabled'],
  [/ENOTFOUND|EAI_AGAIN|Name resolution failed/, 'the host name does not resolve', 'Check it in the testbed'],
  [/EHOSTUNREACH|ENETUNREACH/, 'there is no route to the host'],
  [/ECONNRESET|EPIPE/, 'the device closed the connection'],
];

export function endsOf(socket: Socket): SocketEnds {
  return {
    suite: { host: socket.localAddress ?? '', port: socket.localPort ?? 0 },
    device: destinations.get(socket) ?? { host: socket.remoteAddress ?? '', port: socket.remotePort ?? 0 },
  };
}

export function networkCause(error: unknown, isInDoubt = false): string {
  const text = `${codeOf(error) ?? ''} ${messageOf(error)}`;
  const [, cause = messageOf(error), advice] = CAUSES.find(([pattern]) => pattern.test(text)) ?? [];
  const isOfJumpHost = cause.startsWith('the jump host could not connect');
  return advised(cause, isOfJumpHost ? 'Check the port, and that the host allows TCP forwarding' : advice, isInDoubt);
}

/** Without a route, the socket is at its destination already. */
export async function completeRoute(socket: Socket, { host, port }: Address, route: Route | undefined): Promise<void> {
  if (!route) return;
  destinations.set(socket, { host, port });
  await route.attach(socket, { host, port });
}

/** The socket is destroyed when the context ends. */
export function dial(protocol: string, address: Address, context: ClientContext): Promise<Socket> {
  const { deadlines, signal, route } = context;
  const [doubts, claim] = [doubtsOf(context), claims.port(address)];
  const { host, port } = route?.entrance ?? address;
  const connecting = new Promise<Socket>((resolve, reject) => {
    const socket = connect({ host, port, noDelay: true, signal });
    const timeout = new Error(`timed out: no TCP connection within ${inSeconds(deadlines.connect)}`);
    const timer = setTimeout(() => socket.destroy(timeout), deadlines.connect);
    socket.on('error', (error) => {
      clearTimeout(timer);
      reject(new ConnectionError(`${protocol} to ${addressText(address)}: ${networkCause(error, doubts.has(claim))}`));
    });
    socket.once('connect', () => {
      completeRoute(socket, address, route).then(
        () => {
          clearTimeout(timer);
          doubts.delete(claim);
          resolve(socket);
        },
        (error: unknown) => socket.destroy(error as Error),
      );
    });
  });
  return whileWaiting(
    { what: `a TCP connection to ${addressText(address)}`, ms: deadlines.connect, signal },
    connecting,
  );
}
