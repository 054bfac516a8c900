// Every SSH connection is made here, within the device's limits.
import type { Socket } from 'node:net';
import type { Address } from '../../support/address.js';
import { ConnectionError } from '../../support/errors.js';
import { pause } from '../../support/notices.js';
import type { ClientContext } from '../common/context.js';
import { dial } from '../common/network.js';
import { TurnedAway } from '../limits/turnstile.js';
import type { OpeningReader } from './opening.js';

/** What OpenSSH tells an address that it has banned. */
const BANNED = /Not allowed at this time/;

/** `open` is repeated on a new socket if it throws TurnedAway. */
export async function connectSsh<T extends { socket: Socket }>(
  address: Address,
  context: ClientContext,
  open: (socket: Socket) => Promise<T>,
): Promise<T> {
  const { restraint, signal } = context;
  const turnstile = restraint.turnstile('ssh', address);
  const rest = restraint.budget('ssh', address).turn;
  await pause({ what: 'room for a failed login (profile.limits.failedLoginsPerMinute)', ms: rest.ms, signal });
  await pause({
    what: 'its turn to connect (profile.limits.sshConnectionsPerMinute)',
    ms: turnstile.pace.takeTurn().ms,
    signal,
  });
  return turnstile.pass(async () => open(await dial('SSH', address, context).catch(asTurnedAway)), context);
}

export function hangUpOf(
  label: string,
  { excuse }: OpeningReader,
  cause = 'the device closed the connection',
): TurnedAway {
  const words = /^[ -~\r\n]+$/.test(excuse) ? `, saying ${JSON.stringify(excuse)}` : '';
  return new TurnedAway(`${label}: ${cause}${words}`, BANNED.test(excuse) ? 'said-ban' : 'hung-up');
}

function asTurnedAway(error: unknown): never {
  if (!(error instanceof ConnectionError)) throw error;
  throw new TurnedAway(error.message, error.message.includes('the device closed') ? 'hung-up' : 'unreached');
}
