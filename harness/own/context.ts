// The fixtures of a user's own journey, as api.ts promises them.
import type { DescMessage } from '@bufbuild/protobuf';
import * as z from 'zod';
import { SILENT } from '../clients/grpc/stream.js';
import { LoginRefused } from '../clients/ssh/login-refused.js';
import type { Dut } from '../dut/dut.js';
import type { JourneyContext } from '../journey/journey.js';
import { showingSchema, stepSchema } from '../platforms/schema.js';
import { CannotJudge } from '../support/errors.js';
import { Deadline } from '../support/waiting.js';
import type * as api from './public-types.js';
import { isRotation, OwnRotations } from './rotations.js';

const changeSchema = z.object({
  description: z.string(),
  steps: z.array(stepSchema),
  undo: z.array(stepSchema),
  shows: z.array(showingSchema).optional(),
});

export function publicContext(id: string, context: JourneyContext): api.JourneyContext {
  const { dut, accounts, changes, check } = context;
  const rotations = new OwnRotations(context);
  return {
    dut: publicDut(dut),
    check,
    accounts: {
      async create(kind) {
        const account = await accounts.create(kind);
        rotations.accounts.add(account.username);
        return account;
      },
      newPassword: () => accounts.newPassword(),
    },
    sslProfiles: { create: () => rotations.addSslProfile() },
    rotate: (method, request) => rotations.begin(method, request),
    async change(given) {
      // A malformed undo would make the whole journal unreadable.
      const { data, error } = changeSchema.safeParse(given);
      if (error) throw new CannotJudge(`a change is malformed: ${z.prettifyError(error)}`);
      const { description, steps: create, undo: remove, shows } = data;
      await changes.apply(dut, { kind: 'own', description, source: `${id}: ${description}`, create, remove, shows });
    },
  };
}

function publicDut(dut: Dut): api.Dut {
  return {
    gnmi: dut.gnmi,
    clock: dut.clock,
    ssh: { logIn: (account) => dut.ssh.logIn(account), comesTo: (fate, login) => comesTo(dut, fate, login) },
    call: (method, request) => dut.call(method, request),
    open: (method) => open(dut, method),
    eventually: (attempt, isAccepted) => dut.eventually(attempt, isAccepted),
  };
}

function comesTo({ ssh, secrets }: Dut, ...[fate, login]: Parameters<api.Dut['ssh']['comesTo']>): Promise<boolean> {
  const { username } = login;
  const credential =
    'password' in login
      ? { username, password: login.password }
      : { username, keyFile: secrets.add(login.privateKey), passphrase: undefined };
  async function faresSo(): Promise<boolean> {
    const attempt = await ssh.tryLogIn(credential);
    if (attempt instanceof LoginRefused) return fate === 'refuse';
    await attempt.close();
    return fate === 'admit';
  }
  return ssh.retry(faresSo, Boolean);
}

function open<In extends DescMessage, Out extends DescMessage>(
  dut: Dut,
  method: api.Method<In, Out>,
): api.Stream<In, Out> {
  if (isRotation(method)) throw new CannotJudge(`${method.name} is not opened without a way back. Use "rotate" for it`);
  const stream = dut.open(method);
  return {
    rpc: stream.rpc,
    send: (request) => stream.send(request),
    halfClose: () => stream.halfClose(),
    cancel: () => stream.cancel(),
    receive: () => stream.receive(dut.deadlines.rpc),
    async receiveWithin(seconds) {
      const next = await stream.awaitNext(new Deadline(seconds * 1000));
      return next === SILENT ? 'silent' : next;
    },
  };
}
