// The child processes that routers run in. Loading one takes longer than most journeys, so each is used again.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { DIST_ROOT } from '../support/package.js';

/** Up to here each router has a process to itself, so a busy one stalls no other. A larger fleet shares them. */
const MAX_HOSTS = Math.max(8, 2 * availableParallelism());

const hosts = new Set<RouterHost>();

export class RouterHost {
  readonly exited: Promise<void>;
  private users = 0;
  private nextId = 0;
  private readonly pending = new Map<number, (reply: object) => void>();
  // Detached, so that Ctrl-C reaches only the suite, which still needs the router while it undoes its changes.
  private readonly child = fork(join(DIST_ROOT, 'router', 'main.js'), {
    detached: true,
    execArgv: [],
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });

  /** Each call needs its `release`. */
  static acquire(): RouterHost {
    const [quietest] = [...hosts].sort((a, b) => a.users - b.users);
    const host = quietest && (quietest.users === 0 || hosts.size >= MAX_HOSTS) ? quietest : new RouterHost();
    host.users += 1;
    host.child.ref();
    host.child.channel?.ref();
    return host;
  }

  static async closeAll(): Promise<void> {
    await Promise.all([...hosts].map((host) => host.close()));
  }

  private constructor() {
    hosts.add(this);
    this.child.on('message', ({ id, ...reply }: { id: number }) => {
      this.pending.get(id)?.(reply);
      this.pending.delete(id);
    });
    const ending = once(this.child, 'exit').then(
      ([code]) => `it exited with code ${String(code)}`,
      (error: unknown) => String(error),
    );
    this.exited = ending.then((error) => {
      hosts.delete(this);
      for (const settle of this.pending.values()) settle({ error });
    });
  }

  ask(request: object): Promise<object> {
    return new Promise((resolve) => {
      const id = this.nextId++;
      this.pending.set(id, resolve);
      this.child.send({ id, ...request }, (error) => error && resolve({ error: error.message }));
    });
  }

  /** An idle process does not keep the suite alive, and ends with it. */
  release(): void {
    if (--this.users > 0) return;
    this.child.unref();
    this.child.channel?.unref();
  }

  private close(): Promise<void> {
    this.child.ref();
    this.child.kill();
    return this.exited;
  }
}
