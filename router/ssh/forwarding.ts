// Port forwarding is only simulated. The router neither dials nor listens: a granted channel is an echo.
import type { Connection } from 'ssh2';
import type { Permissions } from '../ssh-keys/key-options.js';
import { matchesGlob } from '../ssh-keys/patterns.js';

const LOOPBACK = ['localhost', '127.0.0.1', '::1'];

export class PortForwarding {
  serve(connection: Connection, permissions: Permissions): void {
    connection.on('tcpip', (accept, reject, { destIP, destPort }) => {
      if (!this.mayOpen(permissions, destIP, destPort)) return reject();
      const stream = accept().on('error', () => undefined);
      stream.pipe(stream);
    });
    connection.on('request', (accept, reject, name: string, { bindAddr, bindPort }) => {
      const isGranted =
        name === 'cancel-tcpip-forward' ||
        (name === 'tcpip-forward' && this.mayListen(permissions, bindAddr, bindPort));
      (isGranted ? accept : reject)?.();
    });
  }

  mayOpen({ portForwarding, permitOpen }: Permissions, host: string, port: number): boolean {
    return portForwarding && LOOPBACK.includes(host) && isListed(permitOpen, port, (listed) => listed === host);
  }

  /** Port 0 asks the router to choose one, and it has none to give. */
  mayListen({ portForwarding, permitListen }: Permissions, host: string, port: number): boolean {
    if (!portForwarding || !LOOPBACK.includes(host) || port === 0) return false;
    return isListed(permitListen, port, (listed = '*') => matchesGlob(listed, host));
  }
}

function isListed(entries: readonly string[], port: number, fits: (host: string | undefined) => boolean): boolean {
  const permits = (entry: string): boolean => {
    const [, host, listedPort] = /^(?:\[?(.*?)\]?:)?([^:]*)$/s.exec(entry) ?? [];
    return fits(host) && (listedPort === '*' || listedPort === `${port}`);
  };
  return entries.length === 0 || entries.some(permits);
}
