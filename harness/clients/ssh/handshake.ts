import type { Socket } from 'node:net';
import ssh2, { type AnyAuthMethod, type Client, type ParsedKey, type Prompt } from 'ssh2';
import type { SshKeyPair } from '../../pki/ssh-keys.js';
import { addressText } from '../../support/address.js';
import { ConnectionError } from '../../support/errors.js';
import { memoized } from '../../support/memo.js';
import { notify, whileWaiting } from '../../support/notices.js';
import { inSeconds } from '../../support/time.js';
import type { ClientContext } from '../common/context.js';
import { advised, claims, doubtsOf } from '../common/doubts.js';
import { endsOf, networkCause, type SocketEnds } from '../common/network.js';
import { OPENSSH_FAILURES_PER_MINUTE, type Failure } from '../limits/login-budget.js';
import { TurnedAway } from '../limits/turnstile.js';
import { connectSsh, hangUpOf } from './connecting.js';
import type { HostTrust, SshEndpoint } from './host-trust.js';
import { mismatchText, withLegacy } from './legacy.js';
import { MAX_OPENING_BYTES, offerIn, OpeningReader } from './opening.js';
import { askAboutKey, offerHostKeyAlgorithms, signKeyAttempts } from './ssh2-internals.js';

const OPENSSH_NOTICE = `this release of OpenSSH bans an address for failed logins, so those are kept to ${OPENSSH_FAILURES_PER_MINUTE} a minute. If this machine is exempt, set profile.limits.failedLoginsPerMinute to false`;

export type PasswordMethod = 'password' | 'keyboard-interactive';

export type SshCredential =
  /** Without `method`: the first of the two that the server offers. With it: that one, offered or not. */
  | { username: string; password: string; method?: PasswordMethod }
  /** `signer` signs in place of `key`, as someone would who has only seen the public half. */
  | { username: string; key: SshKeyPair; certificate?: Buffer; signer?: Pick<SshKeyPair, 'sign'> }
  /** Only asks whether the key would do. Nothing is signed, so nobody is logged in, whatever the outcome. */
  | { username: string; askAbout: SshKeyPair }
  /** A user's own key file, or the socket of their agent. */
  | { username: string; keyFile: string; passphrase: string | undefined }
  | { username: string; agent: string }
  /** Only asks which methods there are. */
  | { username: string };

export function isByKey(credential: SshCredential): boolean {
  return 'key' in credential || 'keyFile' in credential || 'agent' in credential;
}

type Destination = Pick<SshEndpoint, 'host' | 'port' | 'legacyAlgorithms'>;

export interface Handshake {
  /** `no host key`: the server has none of the algorithms that were asked for. */
  outcome: 'admitted' | 'refused' | 'no host key';
  client: Client;
  socket: Socket;
  ends: SocketEnds;
  /** The key or certificate that the server has proved to hold. */
  hostKey?: Buffer;
  /** The methods that the server offered. */
  methods: string[];
  /** The method by which a credential was really sent. */
  submitted?: string;
  /** The credential was refused, and `outcome` is that of the control. */
  isControl?: boolean;
  /** With `no host key`: what the server offers instead. */
  mismatch?: string | undefined;
}

/**
 * Connects and makes one attempt, to keep clear of lockouts. Throws unless the server clearly answered.
 * A `control` of the same user follows a refusal on the same connection, which then does not end in failure.
 * With any control, to hang up on a credential is to refuse it, and the caller has to try the control anew.
 */
export async function handshake(
  address: Destination,
  trust: HostTrust,
  credential: SshCredential,
  context: ClientContext,
  control?: SshCredential,
): Promise<Handshake> {
  const { restraint, deadlines, signal } = context;
  const wait = {
    what: `the SSH login at ${addressText(address)}`,
    ms: 2 * deadlines.connect + deadlines.prompt,
    signal,
  };
  const result = await connectSsh(address, context, (socket) =>
    whileWaiting(wait, handshakeOver(socket, { address, trust, credential, control }, context)),
  ).catch((error: unknown) => {
    if (!(error instanceof TurnedAway)) restraint.noteFailure('ssh', address, 'no login');
    throw error;
  });
  const failure = failureOf(result, credential);
  if (failure) restraint.noteFailure('ssh', address, failure);
  return result;
}

function failureOf({ outcome, submitted, isControl }: Handshake, credential: SshCredential): Failure | undefined {
  if (outcome !== 'admitted') return submitted !== undefined || 'askAbout' in credential ? 'refused' : 'no login';
  if (isControl) return 'refused before a control';
  return 'askAbout' in credential ? 'no login' : undefined;
}

interface Attempt {
  address: Destination;
  trust: HostTrust;
  credential: SshCredential;
  control: SshCredential | undefined;
}

function handshakeOver(
  socket: Socket,
  { address, trust, credential, control }: Attempt,
  context: ClientContext,
): Promise<Handshake> {
  const label = `SSH to ${addressText(address)}`;
  const opening = new OpeningReader();
  const listen = (bytes: Buffer): void => {
    if (socket.bytesRead <= MAX_OPENING_BYTES) opening.push(bytes);
  };
  socket.on('data', listen);
  const client = new ssh2.Client();
  const progress: Omit<Handshake, 'outcome'> = { client, socket, ends: endsOf(socket), methods: [] };
  const allowedMs = context.deadlines.connect + context.deadlines.prompt;
  let objection: string | undefined;
  let steps = 0;
  const attempts: SshCredential[] = control?.username === credential.username ? [credential, control] : [credential];

  return new Promise((resolve, reject) => {
    const end = (outcome: Handshake['outcome']): void => {
      clearTimeout(timer);
      resolve({ ...progress, outcome });
    };
    const fail = (cause: string | ConnectionError): void => {
      clearTimeout(timer);
      if (client.listenerCount('ready') > 0) socket.destroy();
      reject(typeof cause === 'string' ? new ConnectionError(`${label}: ${cause}`) : cause);
    };
    const hangUp = (cause: string): void =>
      control && progress.submitted && client.listenerCount('ready') > 0 ? end('refused') : fail(cause);
    const expect = (what: string, ms: number): NodeJS.Timeout =>
      setTimeout(
        () => fail(`timed out: the device accepted the connection but did not ${what} within ${inSeconds(ms)}`),
        ms,
      );
    let timer = expect('finish the key exchange', context.deadlines.connect);

    client.once('handshake', () => {
      socket.off('data', listen);
      clearTimeout(timer);
      timer = expect('answer the login', allowedMs);
    });
    client.once('ready', () => end('admitted'));
    client.on('close', () =>
      progress.hostKey ? hangUp('the device closed the connection during login') : fail(hangUpOf(label, opening)),
    );
    client.on('error', (error) => {
      if (error.level === 'agent') return fail(`the SSH agent failed (${error.message}). Check SSH_AUTH_SOCK`);
      // Some servers answer the last attempt that they allow with a disconnect.
      const isRefusal =
        error.level === 'client-authentication' || /authentication failures|NO_MORE_AUTH/i.test(error.message);
      const isLoss = !progress.hostKey && /ECONNRESET|EPIPE|Connection lost|too many|busy/i.test(error.message);
      progress.mismatch ??= mismatchText(error.message, offerIn(opening.takePayload()), address.legacyAlgorithms);
      if (isRefusal) end('refused');
      else if (error.message.includes('no matching host key')) end('no host key');
      else if (progress.mismatch) fail(progress.mismatch);
      else if (isLoss) fail(hangUpOf(label, opening));
      else hangUp(objection ?? networkCause(error));
    });

    client.connect({
      sock: socket,
      username: credential.username,
      readyTimeout: 0,
      algorithms: withLegacy(address.legacyAlgorithms),
      hostVerifier(hostKey: Buffer) {
        progress.hostKey = Buffer.from(hostKey);
        if (context.restraint.budget('ssh', address).noteSshServer(opening.identification ?? ''))
          notify(context.signal, OPENSSH_NOTICE);
        const [doubts, claim] = [doubtsOf(context), claims.hostKey(address)];
        const flaw = trust.objection(hostKey);
        if (flaw) objection = advised(flaw.cause, flaw.advice, doubts.has(claim));
        else if (!trust.isBlind) doubts.delete(claim);
        return !flaw;
      },
      authHandler(offered: string[] | null, _partial: unknown, proceed: (method: AnyAuthMethod) => void) {
        // ssh2 documents false for giving up, but its types leave it out.
        const next = proceed as (method: AnyAuthMethod | false) => void;
        if (++steps === 1) return next({ type: 'none', username: credential.username });
        if (steps === 2) progress.methods = offered ?? [];
        const attempt = attempts[steps - 2];
        if (!attempt) return next(false);
        progress.isControl = steps > 2;
        if ('key' in attempt) signKeyAttempts(client, attempt);
        if ('askAbout' in attempt) askAboutKey(client, attempt.askAbout, () => end('admitted'));
        // What is reported as submitted is the credential, and not the control.
        next(attemptFor(attempt, progress.isControl ? { ...progress } : progress));
      },
    });
    offerHostKeyAlgorithms(client, trust.algorithms);
  });
}

/** ssh2 would parse it for each login. */
const parsed = memoized((text: string) => ssh2.utils.parseKey(text) as ParsedKey);

function attemptFor(
  credential: SshCredential,
  progress: Pick<Handshake, 'methods' | 'submitted'>,
): AnyAuthMethod | false {
  const { username } = credential;
  if (isByKey(credential)) progress.submitted = 'publickey';
  if ('key' in credential) return { type: 'publickey', username, key: parsed(credential.key.privateText) };
  if ('askAbout' in credential) return { type: 'publickey', username, key: parsed(credential.askAbout.privateText) };
  if ('keyFile' in credential)
    return { type: 'publickey', username, key: credential.keyFile, passphrase: credential.passphrase };
  if ('agent' in credential) return { type: 'agent', username, agent: credential.agent };
  if (!('password' in credential)) return false;
  const { password } = credential;
  const method =
    credential.method ?? ['password', 'keyboard-interactive'].find((name) => progress.methods.includes(name));
  if (method === 'password') {
    progress.submitted = method;
    return { type: method, username, password };
  }
  const answer = ({ prompt, echo }: Prompt): string => (!echo || /password/i.test(prompt) ? password : username);
  return (
    method !== undefined && {
      type: 'keyboard-interactive',
      username,
      prompt(_name, _instructions, _language, prompts, finish) {
        progress.submitted = method;
        finish(prompts.map(answer));
      },
    }
  );
}
