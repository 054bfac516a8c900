// Undo steps for the SSH server's settings. Most can only show whether the device has rolled back itself.
import { status } from '@grpc/grpc-js';
import * as z from 'zod';
import { orRefusal, RpcError } from '../clients/grpc/errors.js';
import type { SshCredential } from '../clients/ssh/handshake.js';
import { algorithmsFor } from '../clients/ssh/host-trust.js';
import { LoginRefused } from '../clients/ssh/login-refused.js';
import { HOST_ROTATION, knownMethods, methodsRequest, toolRequest, type HostRequest } from '../dut/credentialz.js';
import type { Dut } from '../dut/dut.js';
import { TEST_NAMES } from '../dut/test-names.js';
import { restingOn } from '../judging/unmet.js';
import { blobOfLine, fingerprint, publicLine } from '../pki/ssh-keys.js';
import { GivenAway, Irreparable, messageOf, Superseded, type NotTried } from '../support/errors.js';
import type { Undo } from './undo.js';

const texts = z.array(z.string());

const methodsSchema = z.object({
  do: z.literal('ssh-methods'),
  methods: texts,
  /** Each list that the run has asked for, or has seen come of that. */
  made: z.array(texts).optional(),
});

const hostKeysSchema = z.object({
  do: z.literal('expect-host-key'),
  key: z.string(),
  /** Every key and certificate that was presented. Without it, only `key` is looked for. */
  served: texts.optional(),
  /** Those that the run has sent. Without it, any new one may be the run's. */
  made: texts.optional(),
});

const leafSchema = z.object({
  do: z.literal('expect-ssh-leaf'),
  path: z.string(),
  /** Empty if it was absent. */
  before: z.string(),
  /** The value that the run has sent, unless that is a test version. */
  made: z.string().optional(),
  /** What to switch off. Set only once the run has seen its own change stay, where there was nothing before. */
  clear: z.enum(['user-cas', 'glome']).optional(),
});

const hibaSchema = z.object({ do: z.literal('hiba-off') });

export const sshServerStepSchema = z.union([
  methodsSchema,
  hostKeysSchema,
  leafSchema,
  hibaSchema,
  z.object({ do: z.literal('ssh-not-rolled-back'), seen: z.string() }),
  /** For what was finalized with consent. Nothing is left of it only if `unless` reads as before. */
  z.object({ do: z.literal('ssh-given-away'), unless: z.union([hostKeysSchema, leafSchema]) }),
]);

export type SshServerStep = z.output<typeof sshServerStepSchema>;
export type MethodsStep = z.output<typeof methodsSchema>;
export type HostKeysStep = z.output<typeof hostKeysSchema>;
export type LeafStep = z.output<typeof leafSchema>;
export type HibaStep = z.output<typeof hibaSchema>;

type Look = NonNullable<Undo['look']>;

const CLEARINGS = {
  'user-cas': { request: { case: 'sshCaPublicKey', value: {} } },
  glome: { request: { case: 'glome', value: { enabled: false } } },
} satisfies Record<string, HostRequest>;

/** For each step of this process, a login that only HIBA admits. It holds a private key, so no journal has it. */
const grantLogins = new WeakMap<HibaStep, SshCredential>();

export function showHibaBy(step: HibaStep, login: SshCredential): void {
  grantLogins.set(step, login);
}

/** Holds why the device's rollback of host changes is no longer relied on in this run, if it is not. */
export function hostRollbackOf({ memory }: Dut): { failure?: NotTried } {
  return memory.keep(hostRollbackOf, () => ({}));
}

export function sshServerUndo(dut: Dut, step: SshServerStep): Undo {
  switch (step.do) {
    case 'ssh-methods':
      return { look: () => lookAtMethods(dut, step), act: () => commit(dut, methodsRequest(step.methods)) };
    case 'expect-host-key':
      return awaitingRollback(dut, () => lookAtHostKeys(dut, step));
    case 'expect-ssh-leaf': {
      const look = (): Promise<string | undefined> => lookAtLeaf(dut, step);
      return step.clear ? clearing(dut, look, CLEARINGS[step.clear]) : awaitingRollback(dut, look);
    }
    case 'hiba-off': {
      const login = grantLogins.get(step);
      return { look: login && (() => lookAtGrant(dut, login)), act: () => turnOffHiba(dut), trust: 'after acting' };
    }
    case 'ssh-given-away':
      return { act: () => requireUntouched(dut, step.unless) };
    case 'ssh-not-rolled-back':
      return { act: () => Promise.reject(notRolledBack(step.seen)) };
  }
}

async function requireUntouched(dut: Dut, step: HostKeysStep | LeafStep): Promise<void> {
  const looking = step.do === 'expect-host-key' ? lookAtHostKeys(dut, step) : lookAtLeaf(dut, step);
  if ((await looking.catch(messageOf)) !== undefined) throw new GivenAway();
}

async function commit(dut: Dut, request: HostRequest): Promise<void> {
  const { rotation } = await dut.rotate(HOST_ROTATION, request);
  await rotation.finalize();
}

/** A device without the tool has none on. */
async function turnOffHiba(dut: Dut): Promise<void> {
  const refusal = await orRefusal(commit(dut, toolRequest(false)));
  if (refusal instanceof RpcError && refusal.code !== status.UNIMPLEMENTED) throw refusal;
}

/** For what cannot be put back, since it cannot be read. */
function awaitingRollback(dut: Dut, look: Look): Undo {
  async function act(): Promise<void> {
    const seen = await dut.ssh.retry(look, (found) => found === undefined);
    if (seen === undefined) return;
    hostRollbackOf(dut).failure ??= restingOn('credentialz.rotate.host-rollback-on-cancel', seen);
    throw notRolledBack(seen);
  }
  return { look, act };
}

/** No source obliges a device to take such a request. */
function clearing(dut: Dut, look: Look, request: HostRequest): Undo {
  async function act(): Promise<void> {
    const refusal = await orRefusal(commit(dut, request));
    if (!(refusal instanceof RpcError)) return;
    if (refusal.code !== status.INVALID_ARGUMENT) throw refusal;
    await awaitingRollback(dut, look).act();
  }
  return { look, act };
}

function notRolledBack(seen: string): Irreparable {
  return new Irreparable(`the device did not roll back, and the suite cannot put back what was there: ${seen}`);
}

async function lookAtMethods(dut: Dut, { methods, made }: MethodsStep): Promise<string | undefined> {
  const offered = await dut.ssh.offeredMethods();
  const matches = (list: readonly string[]): boolean => knownMethods(list).join() === knownMethods(offered).join();
  if (matches(methods)) return undefined;
  const seen = `the SSH server offers ${offered.join(', ') || 'no method'}`;
  // The releases that did not journal their lists only ever took methods away.
  const isOurs = made ? made.some(matches) : offered.every((method) => methods.includes(method));
  if (!isOurs) throw new Superseded(`${seen}, which the run did not ask for`);
  return `${seen} in place of ${methods.join(', ')}`;
}

async function lookAtHostKeys(dut: Dut, { key, served, made }: HostKeysStep): Promise<string | undefined> {
  const blobs = served
    ? await dut.ssh.presentedHostKeys()
    : [(await dut.ssh.presentedHostKey(algorithmsFor(blobOfLine(key)))) ?? []].flat();
  const [before, now] = [served ?? [key], blobs.map(publicLine)];
  const added = now.filter((line) => !before.includes(line));
  const lost = before.filter((line) => !now.includes(line));
  if (added.length + lost.length === 0) return undefined;
  const names = (lines: string[]): string => lines.map((line) => fingerprint(blobOfLine(line))).join(', ');
  if (made && added.length > 0 && !added.some((line) => made.includes(line)))
    throw new Superseded(`the host presents ${names(added)}, which the run did not send`);
  const parts = [
    added.length > 0 && `presents ${names(added)}`,
    lost.length > 0 && `no longer presents ${names(lost)}`,
  ];
  return `the host ${parts.filter(Boolean).join(', and ')}`;
}

export async function leafText(dut: Dut, path: string): Promise<string> {
  return (await dut.gnmi.aside().leaf(path)).value ?? '';
}

async function lookAtLeaf(dut: Dut, { path, before, made }: LeafStep): Promise<string | undefined> {
  const now = await leafText(dut, path);
  if (now === before) return undefined;
  const quoted = (value: string): string => (value ? `"${value}"` : 'absent');
  const seen = `${path} is ${quoted(now)}`;
  if (now !== '' && now !== made && !TEST_NAMES.version.matches(now))
    throw new Superseded(`${seen}, which the run did not send`);
  return `${seen}, and was ${quoted(before)}`;
}

async function lookAtGrant(dut: Dut, login: SshCredential): Promise<string | undefined> {
  const attempt = await dut.ssh.tryLogIn(login);
  if (attempt instanceof LoginRefused) return undefined;
  await attempt.close();
  return 'a certificate is still admitted by its grant alone';
}
