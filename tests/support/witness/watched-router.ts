// An operator's router with all its witnesses: a dump from before the run, bystanders, and a log of the writes.
import { Bystanders } from './bystanders.js';
import { differences, dumpAtRest, dumpOf } from './dump.js';
import { operatedRouter, type SetUp } from './operated-router.js';
import { watchWrites, type Mishap, type Write } from './writes.js';

export interface LoggedWrite extends Write {
  /** How many of its kind and shape came before it. */
  ordinal: number;
  /** An undo is a write that brings the router nearer to what it was. */
  role: 'change' | 'undo' | 'no effect';
}

export type WatchedRouter = Awaited<ReturnType<typeof watchedRouter>>;

export async function watchedRouter(
  setUp: SetUp & { fateOf?: (write: Omit<LoggedWrite, 'role'>) => Mishap | undefined } = {},
) {
  const operated = await operatedRouter(setUp);
  const { router } = operated;
  const before = dumpOf(router);
  const bystanders = await Bystanders.start(operated);
  const writes: LoggedWrite[] = [];
  const underWay = new Map<Write, { logged: LoggedWrite; earlier: typeof before }>();

  watchWrites(router, {
    fateOf(write) {
      const ordinal = writes.filter(({ kind, shape }) => kind === write.kind && shape === write.shape).length;
      const logged: LoggedWrite = { ...write, ordinal, role: 'no effect' };
      writes.push(logged);
      underWay.set(write, { logged, earlier: dumpOf(router) });
      return setUp.fateOf?.(logged);
    },
    async handled(write) {
      const { logged, earlier } = underWay.get(write)!;
      underWay.delete(write);
      const now = dumpOf(router);
      const changed = differences(earlier, now);
      if (changed.length === 0) return;
      logged.role = differences(before, now).length < differences(before, earlier).length ? 'undo' : 'change';
      // Whom a thing of the operator's concerns tries at once, before the suite hears the answer.
      const touched = changed.filter((name) => name in before || /^(SSH|\w+ policy)/.test(name));
      if (touched.some((name) => name.includes('policy'))) await bystanders.look('held');
      if (touched.some((name) => !name.includes('policy'))) await bystanders.look('fresh', 'ssh');
    },
  });

  return {
    ...operated,
    before,
    writes,
    bystanders,
    /** What differs from before the run. */
    async changes() {
      return differences(before, await dumpAtRest(router));
    },
    /** Resolves to the bystanders' complaints. */
    stop: () => bystanders.stop().finally(() => router.stop()),
  };
}
