// What a login may ask for beside commands. A forwarding names only the device's own loopback, and carries no data.
import type { Client } from 'ssh2';
import { requestOnSession, type SessionRequest } from './ssh2-internals.js';

export const FORWARD_TO = '127.0.0.1';
export const LISTEN_ON = 'localhost';

/** `open` is the port of `ssh -L`, and `listen` that of `ssh -R`. */
export type Privilege = SessionRequest | { open: number } | { listen: number };

/** `no channel`: the request could not be made, or the device hung up on it. */
export type PrivilegeAnswer = 'granted' | 'refused' | 'no channel';

export function askFor(client: Client, privilege: Privilege): Promise<PrivilegeAnswer> {
  if (typeof privilege === 'string') return requestOnSession(client, privilege);
  return new Promise((resolve) => {
    if ('open' in privilege)
      client.forwardOut(FORWARD_TO, 0, FORWARD_TO, privilege.open, (error, channel) => {
        if (!error)
          channel
            .on('error', () => undefined)
            .resume()
            .close();
        resolve(error ? 'refused' : 'granted');
      });
    else
      client.forwardIn(LISTEN_ON, privilege.listen, (error) => {
        if (error) resolve('refused');
        else client.unforwardIn(LISTEN_ON, privilege.listen, () => resolve('granted'));
      });
  });
}
