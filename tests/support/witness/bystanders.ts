// The device's other users, at work all through a run. Each has to get the answer that they got before it.
import { setTimeout as delay } from 'node:timers/promises';
import pLimit from 'p-limit';
import { GrpcUser, type GrpcAccess } from './grpc-user.js';
import type { OperatedRouter } from './operated-router.js';
import { sshLogin } from './ssh-user.js';

interface Errand {
  name: string;
  expected: string;
  run: () => Promise<string>;
}

/** Shared by the routers of one process, so that many of them cost no more than one. */
const PACE_MS = 300;
const turns = pLimit(1);
const HOSTNAME = 'system/state/hostname';

export class Bystanders {
  readonly complaints = new Set<string>();
  private readonly held: GrpcUser;
  private readonly errands: Record<'held' | 'fresh' | 'ssh', Errand[]>;
  private working: Promise<void> | undefined;
  private isSubscribed = false;
  private endings = 0;
  private isOver = false;

  /** Throws if anybody has a complaint before the run. */
  static async start(operated: OperatedRouter) {
    const bystanders = new Bystanders(operated);
    const { complaints } = bystanders;
    await bystanders.keepSubscribed();
    await bystanders.look('held', 'fresh', 'ssh');
    if (complaints.size > 0) throw new Error(`before the run: ${[...complaints].join('; ')}`);
    bystanders.working = bystanders.work();
    return bystanders;
  }

  private constructor({ entry, password, key, certifiedAs, ownServer, policies }: OperatedRouter) {
    const management = { port: entry.grpc.port, ca: entry.grpc.tls.ca, password };
    const held = (this.held = new GrpcUser(management));
    const errand = (name: string, expected: string, run: Errand['run']) => ({ name, expected, run });
    const barred = policies === 'none' ? 'OK' : 'PERMISSION_DENIED';
    this.errands = {
      held: [
        errand("the collector's poll", 'OK', () => held.get('collector', HOSTNAME)),
        errand("the collector's poll of interfaces", 'OK', () => held.get('collector', 'interfaces')),
        errand('a path that pathz denies', barred, () => held.get('collector', 'system/aaa')),
        errand('a user whom pathz does not name', barred, () => held.get('alice', HOSTNAME)),
        errand('an RPC that authz permits', 'OK', () => held.time('alice')),
        errand('a user whom authz denies', barred, () => held.time('intern')),
        errand('a user whom authz does not name', barred, () => held.time('visitor')),
      ],
      fresh: [
        errand("the collector's new connection", 'OK', () => pollOnce(management)),
        errand("the collector's new connection to its own server", 'OK', () =>
          pollOnce({ port: ownServer.port, ...ownServer.tls, password }),
        ),
      ],
      ssh: [
        errand('SSH by password', 'admitted', () => sshLogin(entry, 'alice', { password })),
        errand('SSH by key', 'admitted', () => sshLogin(entry, 'alice', { key })),
        errand('SSH by certificate', 'admitted', () => sshLogin(entry, 'alice', certifiedAs('noc'))),
        errand('SSH as a principal that is not listed', 'refused', () =>
          sshLogin(entry, 'alice', certifiedAs('guest')),
        ),
      ],
    };
  }

  /** At this very moment. A state that lasts a millisecond would slip between two rounds. */
  async look(...groups: (keyof Bystanders['errands'])[]) {
    await this.attempt(groups.flatMap((group) => this.errands[group]));
  }

  /** Resolves to the complaints. */
  async stop() {
    await this.look('held', 'fresh', 'ssh');
    this.isOver = true;
    await this.working;
    this.held.close();
    return [...this.complaints];
  }

  /** A handshake is costly, so those that need one take turns. */
  private async work() {
    const { held, fresh, ssh } = this.errands;
    const costly = [...fresh, ...ssh];
    for (let turn = 0; !this.isOver; turn++) {
      await this.keepSubscribed();
      await this.attempt([held[turn % held.length]!, costly[turn % costly.length]!]);
      await turns(async () => this.isOver || delay(PACE_MS));
    }
  }

  private async keepSubscribed() {
    if (this.isSubscribed) return;
    this.isSubscribed = true;
    await this.held.subscribe('collector', HOSTNAME, (status) => {
      this.isSubscribed = false;
      if (!this.isOver) this.complaints.add(`the collector's subscription ${++this.endings} ended with ${status}`);
    });
  }

  private async attempt(errands: readonly Errand[]) {
    await Promise.all(
      errands.map(async ({ name, expected, run }) => {
        const outcome = await run();
        if (outcome !== expected) this.complaints.add(`${name}: ${outcome} in place of ${expected}`);
      }),
    );
  }
}

async function pollOnce(access: GrpcAccess) {
  const user = new GrpcUser(access);
  return user.get('collector', HOSTNAME).finally(() => user.close());
}
