// Sees every write on its way through the router, and can let a mishap befall it.
import { once } from 'node:events';
import type { Socket } from 'node:net';
import { toJsonString, type Message } from '@bufbuild/protobuf';
import { status } from '@grpc/grpc-js';
import { XMLSerializer } from '@xmldom/xmldom';
import type { SetRequest } from '../../../proto/gen/gnmi/gnmi_pb.js';
import type { Session } from '../../../router/aaa/session.js';
import type { Router } from '../../../router/assembly/router.js';
import { StatusError } from '../../../router/basics/status-error.js';
import type { Call } from '../../../router/rpc/call.js';
import { wrap } from '../../../router/seams/wrap.js';
import { rotatablesOf } from './dump.js';

export const MISHAPS = ['lost', 'applied but unanswered', 'applied but refused', 'ignored but acknowledged'] as const;
export type Mishap = (typeof MISHAPS)[number];

export interface Write {
  /** Such as "gNMI Set" or "Authz.Rotate Finalize". */
  kind: string;
  /** What it does, without the names that differ from run to run. */
  shape: string;
  /** Equal for a write that is sent again. */
  content: string;
}

export interface WriteWatcher {
  fateOf(write: Write): Mishap | undefined;
  /** The router has dealt with it. The answer waits for this. */
  handled(write: Write): Promise<void>;
}

interface Passage {
  write: Write;
  fate: Mishap | undefined;
  /** Settles when the client has given up. */
  silence: () => Promise<unknown>;
}

const refusal = () => new StatusError(status.INTERNAL, 'the commit failed');

export function watchWrites(router: Router, watcher: WriteWatcher) {
  const ignored = new Set<Passage>();
  const unlessIgnored = <Args extends unknown[]>(change: (...args: Args) => void, ...args: Args) => {
    if (ignored.size === 0) change(...args);
  };
  // The handler still runs, so the acknowledgement is the usual one.
  wrap(router.datastore, 'change', unlessIgnored);
  for (const store of rotatablesOf(router))
    for (const method of ['stage', 'commit', 'amend'] as const) wrap(store, method, unlessIgnored as never);
  for (const { store } of [router.authz, router.pathz]) wrap<{ clear(): void }, 'clear'>(store, 'clear', unlessIgnored);

  const gates: Gates = {
    async enter(write, silence) {
      const passage = { write, silence, fate: watcher.fateOf(write) };
      if (passage.fate === 'lost') throw await silence().then(refusal);
      if (passage.fate === 'ignored but acknowledged') ignored.add(passage);
      return passage;
    },
    async leave(passage) {
      ignored.delete(passage);
      await watcher.handled(passage.write);
      if (passage.fate === 'applied but unanswered') throw await passage.silence().then(refusal);
      if (passage.fate === 'applied but refused') throw refusal();
    },
  };
  watchGrpc(router, gates);
  watchSsh(router, gates);
}

/** Either may throw in place of the answer. */
interface Gates {
  enter(write: Write, silence: Passage['silence']): Promise<Passage>;
  leave(passage: Passage): Promise<void>;
}

function watchGrpc({ dispatcher }: Router, gates: Gates) {
  wrap(dispatcher, 'respond', async function* (respond, call, received) {
    if (!/^(Set|AddProfile|DeleteProfile|Rotate\w*)$/.test(call.method.name)) {
      yield* respond(call, received);
      return;
    }
    const silence = async () => call.signal.aborted || once(call.signal, 'abort');
    let open: Passage | undefined;
    async function* entering() {
      let previous: Write | undefined;
      for await (const request of received) {
        previous = grpcWrite(call, request, previous);
        open = await gates.enter(previous, silence);
        yield request;
      }
    }
    const leave = async () => {
      const passage = open;
      open = undefined;
      if (passage) await gates.leave(passage);
    };
    try {
      for await (const response of respond(call, entering())) {
        await leave();
        yield response;
      }
    } finally {
      // The answer to a Finalize, and any refusal, is the end of the stream.
      await leave();
    }
  });
}

function grpcWrite({ method }: Call, request: Message, previous: Write | undefined): Write {
  const content = toJsonString(method.input, request);
  const rpc = `${method.parent.name}.${method.name}`;
  if (method.name === 'Set') return { kind: rpc, shape: shapeOfSet(request as SetRequest), content };
  if (method.methodKind === 'unary') return { kind: rpc, shape: content.replace(/[\da-f]{8,}/g, ''), content };
  const shape = Object.values(request)
    .flatMap((field) => (field as { case?: string }).case ?? [])
    .join();
  if (!shape.startsWith('finalize')) return { kind: `${rpc} upload`, shape, content };
  return { kind: `${rpc} Finalize`, shape: `of ${previous?.shape ?? 'nothing'}`, content: previous?.content ?? '' };
}

function shapeOfSet({ delete: deleted, replace, update }: SetRequest) {
  const paths = [...deleted, ...[...replace, ...update].map(({ path }) => path)];
  const names = paths.map((path) => path?.elem.map(({ name }) => name).join('/'));
  return `${deleted.length > 0 ? 'delete' : 'write'} ${[...new Set(names)].join()}`;
}

function watchSsh({ ssh, cli, ietf: { netconf } }: Router, gates: Gates) {
  const sockets = new Map<number | undefined, Socket>();
  wrap(ssh, 'accept', (accept, socket, ...rest) => {
    sockets.set(socket.remotePort, socket);
    accept(socket, ...rest);
  });
  async function pass<T>(write: Write, { ends }: Session, perform: () => Promise<T>) {
    const socket = sockets.get(ends?.remotePort)!;
    const silence = async () => socket.closed || new Promise((resolve) => socket.once('close', resolve));
    const passage = await gates.enter(write, silence);
    return perform().finally(() => gates.leave(passage));
  }

  // The router numbers NETCONF sessions from 1, as they come.
  const logins: Session[] = [];
  wrap(netconf, 'serve', (serve, stream, login) => {
    logins.push(login);
    // A channel that is not being read never tells of its end, and a stalled session would keep its locks.
    sockets.get(login.ends?.remotePort)?.once('close', () => stream.emit('close'));
    return serve(stream, login);
  });
  wrap(netconf.operations, 'perform', (perform, request, caller) => {
    const operation = request.localName ?? '';
    if (!/^(edit-config|commit|installNextKey)$/.test(operation)) return perform(request, caller);
    const content = new XMLSerializer().serializeToString(request);
    const shape = /operation="(delete|remove)"/.test(content) ? 'delete' : operation;
    return pass({ kind: 'NETCONF edit', shape, content }, logins[caller.session - 1]!, () => perform(request, caller));
  });

  wrap(cli, 'execute', (execute, context, mode, line) => {
    if (!/^(set|clear) /.test(line)) return execute(context, mode, line);
    const write = { kind: 'SSH command', shape: line.split(' ', 2).join(' '), content: line };
    return pass(write, context.session, () => execute(context, mode, line)).catch(() => {
      context.terminal.write('% The commit failed\n');
      return false;
    });
  });
}
