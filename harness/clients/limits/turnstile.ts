// A device that limits connections, or has banned this machine, hangs up before anything is said. To try again is safe.
import type { Socket } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { ConnectionError } from '../../support/errors.js';
import { notify, whileWaiting } from '../../support/notices.js';
import { inSeconds } from '../../support/time.js';
import { Deadline } from '../../support/waiting.js';
import type { LoginBudget } from './login-budget.js';
import type { Pace } from './pace.js';

const SHORT_PATIENCE_MS = 3000;
const SHORTEST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 90_000;
const PAUSE_SHARE = 1 / 4;

export type Protocol = 'ssh' | 'grpc';

const PROTOCOL_NAMES: Record<Protocol, string> = { ssh: 'SSH', grpc: 'gRPC' };

interface Caller {
  deadlines: { connect: number; ban: number };
  signal: AbortSignal;
  /** Whether the device answers over gRPC. */
  isAnswering(): Promise<boolean>;
}

/** No credential has been sent. `said-ban` is a server's own word that the address is banned. */
export class TurnedAway extends ConnectionError {
  constructor(
    message: string,
    readonly how: 'hung-up' | 'said-ban' | 'unreached',
  ) {
    super(message);
  }
}

/** One port of a device, for the length of a run. */
export class Turnstile {
  /** Whether a ban is waited out. That is for the testbed's own SSH ports, since a journey may close any other. */
  outwaitsBans = false;
  /** Set while the device is meant to be away. */
  isSuspended = false;
  private hasAdmitted = false;
  private hasWaitedInVain = false;
  private readonly open = new Set<Socket>();
  private readonly spares = new Map<Socket, () => void>();

  constructor(
    private readonly protocol: Protocol,
    readonly pace: Pace,
    private readonly budget: LoginBudget,
  ) {}

  /** How many connections of the suite's are open. */
  get crowd(): number {
    return [...this.open].filter((socket) => !socket.destroyed).length;
  }

  /** Lets a connection be closed if the device has no room for a new one. */
  offerSpare(socket: Socket, close: () => void): void {
    if (socket.destroyed) return;
    this.spares.set(socket, close);
    socket.once('close', () => this.spares.delete(socket));
  }

  /** Repeats `attempt` for as long as it is turned away and that may pass. */
  async pass<T extends { socket: Socket }>(attempt: () => Promise<T>, context: Caller): Promise<T> {
    const began = performance.now();
    let startedAt = began;
    const tryOnce = (): Promise<T | TurnedAway> => {
      startedAt = performance.now();
      return attempt().catch((error: unknown) => {
        if (error instanceof TurnedAway && !context.signal.aborted) return error;
        throw error;
      });
    };
    async function persist(ms: number): Promise<T | TurnedAway> {
      for (const deadline = new Deadline(ms); ;) {
        const pauseMs = Math.min(
          Math.max(SHORTEST_PAUSE_MS, (performance.now() - began) * PAUSE_SHARE),
          LONGEST_PAUSE_MS,
        );
        await delay(Math.ceil(Math.min(pauseMs, deadline.remainingMs)), undefined, { signal: context.signal });
        const outcome = await tryOnce();
        if (!(outcome instanceof TurnedAway) || deadline.hasPassed) return outcome;
      }
    }

    let outcome = await tryOnce();
    let wait: 'none' | 'turn' | 'room' | 'ban' = 'none';
    if (outcome instanceof TurnedAway && !this.mayPass(outcome)) throw outcome;
    while (outcome instanceof TurnedAway && this.makeRoom())
      [wait, outcome] = ['room', await persist(SHORTEST_PAUSE_MS)];
    if (outcome instanceof TurnedAway && outcome.how !== 'said-ban')
      [wait, outcome] = ['turn', await persist(Math.min(SHORT_PATIENCE_MS, context.deadlines.connect / 2))];
    if (outcome instanceof TurnedAway && (await this.isLikeBan(outcome, context))) {
      const {
        deadlines: { ban: ms },
        signal,
      } = context;
      const what = `the ${this.name} server to take connections again. ${this.likelyCause(outcome)}`;
      [wait, outcome] = ['ban', await whileWaiting({ what, ms, signal }, persist(ms))];
    }
    if (outcome instanceof TurnedAway) {
      this.hasWaitedInVain = this.crowd === 0;
      const cause = this.hasAdmitted || outcome.how === 'said-ban' ? `. ${this.likelyCause(outcome)}` : '';
      throw new TurnedAway(outcome.message + cause, outcome.how);
    }

    const { socket } = outcome;
    [this.hasAdmitted, this.hasWaitedInVain] = [true, false];
    this.open.add(socket.once('close', () => this.open.delete(socket)));
    if (wait === 'ban') this.learnFromBan(startedAt - began, context);
    if (this.pace.noteAdmitted(startedAt, wait === 'turn'))
      notify(
        context.signal,
        `the device limits new ${this.name} connections, so they are kept to ${this.pace.learntPerMinute ?? ''} a minute (${this.setting})`,
      );
    return outcome;
  }

  private get name(): string {
    return PROTOCOL_NAMES[this.protocol];
  }

  private get setting(): string {
    return `profile.limits.${this.protocol}ConnectionsPerMinute`;
  }

  /** A port that has never worked is more likely a wrong one. */
  private mayPass({ how }: TurnedAway): boolean {
    if (this.isSuspended || this.hasWaitedInVain) return false;
    return how !== 'unreached' || (this.hasAdmitted && this.outwaitsBans);
  }

  /** The oldest goes first. */
  private makeRoom(): boolean {
    for (const [socket, close] of this.spares) {
      this.spares.delete(socket);
      if (socket.destroyed) continue;
      close();
      return true;
    }
    return false;
  }

  private async isLikeBan({ how }: TurnedAway, context: Caller): Promise<boolean> {
    if (how === 'said-ban') return true;
    if (!this.outwaitsBans || !this.hasAdmitted || this.crowd > 0) return false;
    return this.budget.mayBeBanned || context.isAnswering();
  }

  private likelyCause({ how }: TurnedAway): string {
    if (how === 'said-ban' || (this.budget.mayBeBanned && this.crowd === 0))
      return BAN_ADVICE[how === 'said-ban' ? 'said' : 'likely'];
    if (this.crowd > 0)
      return `The suite has ${this.crowd} open there, so the device may allow no more. Raise its limit`;
    return `It took connections before, so it may limit them (${this.setting})`;
  }

  private learnFromBan(lastedMs: number, { signal }: Caller): void {
    if (!this.budget.mayBeBanned) return;
    this.budget.noteBan(lastedMs);
    notify(signal, banOverText(lastedMs, this.budget));
  }
}

const BAN_CURE = 'Exempt it, or set profile.limits.failedLoginsPerMinute';

export const BAN_ADVICE = {
  said: `The device has banned this machine's address, as OpenSSH's PerSourcePenalties does after failed logins. ${BAN_CURE}`,
  likely: `Logins had just failed, so the device may have banned this machine's address. ${BAN_CURE}`,
};

export function banOverText(lastedMs: number, { learntPerMinute = 0 }: LoginBudget): string {
  return `this machine's address was banned for ${inSeconds(lastedMs)}, so failed logins are now kept to ${learntPerMinute} a minute (profile.limits.failedLoginsPerMinute)`;
}
