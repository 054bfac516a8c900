import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { connect, createServer, type Server } from 'node:net';
import { addressText, type Address } from '../support/address.js';
import { CannotJudge, codeOf } from '../support/errors.js';
import { addressesOf } from './state-files.js';

/**
 * Keeps other runs on this machine off a device. The lock is a listening local socket, so the operating system
 * releases it however the process ends. Resolves to the function that releases it sooner.
 */
export async function lockDevice(addresses: readonly Address[], jumpHost?: Address): Promise<() => void> {
  const names = jumpHost
    ? addresses.map((address) => `${addressText(address)} behind ${jumpHost.host}`)
    : (await Promise.all(addresses.map(namesOf))).flat();
  const held: Server[] = [];
  const release = (): void => held.forEach((server) => server.close());
  try {
    // In a fixed order, so that of two runs that start together one gets all of them.
    for (const name of [...new Set(names)].sort()) {
      const server = await listen(socketPath(name));
      if (!server)
        throw new CannotJudge(`another run on this machine is using the device at ${name}. Wait until it has ended`);
      held.push(server);
    }
  } catch (error) {
    release();
    throw error;
  }
  return release;
}

/** Shows other processes on this machine that this one is alive. Resolves to the function that ends that sooner. */
export async function holdName(name: string): Promise<() => void> {
  const server = await listen(socketPath(name));
  return () => server?.close();
}

export async function isHeld(name: string): Promise<boolean> {
  const server = await listen(socketPath(name));
  server?.close();
  return !server;
}

/** Two testbeds may name one device differently. */
async function namesOf({ host, port }: Address): Promise<string[]> {
  return (await addressesOf(host)).map((address) => addressText({ host: address, port }));
}

function socketPath(name: string): string {
  const id = `gnsi-conformance-${createHash('sha256').update(name).digest('hex').slice(0, 24)}`;
  if (process.platform === 'linux') return `\0${id}`;
  return process.platform === 'win32' ? `\\\\.\\pipe\\${id}` : `/tmp/${id}.lock`;
}

async function listen(path: string): Promise<Server | undefined> {
  const server = createServer((socket) => socket.destroy()).unref();
  try {
    await once(server.listen(path), 'listening');
    return server;
  } catch (error) {
    if (codeOf(error) !== 'EADDRINUSE') throw error;
  }
  // Only a socket in the file system outlives its process.
  if (!path.startsWith('/') || (await isAnswered(path))) return undefined;
  rmSync(path);
  return listen(path);
}

function isAnswered(path: string): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(path, () => resolve(true)).on('error', (error) => resolve(codeOf(error) !== 'ECONNREFUSED'));
    socket.unref();
  });
}
