import { startRouter } from '../harness/embedded/router-process.js';
import type { Build } from './builds.js';
import { distantRouter } from './distant-router.js';
import { measure, type Measurement } from './measure.js';
import { whileServed } from './served-router.js';

export interface Scenario {
  name: string;
  /** The most that it should take, as a multiple of its time in release 0.1.0. */
  goal?: number;
  run(build: Build): Promise<Measurement>;
}

const ROUND_TRIP_MS = 50;

function running(...patterns: string[]): string[] {
  return ['run', ...patterns.flatMap((pattern) => ['--journey', pattern])];
}

function command(name: string, ...args: string[]): Scenario {
  return { name, run: (build) => measure(build, args) };
}

function fleet(size: number): Scenario {
  return {
    name: `fleet-${size}`,
    async run(build) {
      const routers = await Promise.all(Array.from({ length: size }, () => distantRouter(ROUND_TRIP_MS)));
      const duts = routers.map(({ dut }) => dut);
      return measure(build, running('ACCTZ-3.1', 'Credentialz-4'), duts).finally(() =>
        Promise.all(routers.map((router) => router.stop())),
      );
    },
  };
}

function history(backlog: number): Scenario {
  return {
    name: `history-${backlog}`,
    async run(build) {
      const router = await startRouter({ backlog });
      return measure(build, running('ACCTZ-1.1'), [router.dut]).finally(() => router.stop());
    },
  };
}

export const SCENARIOS: Scenario[] = [
  {
    name: 'short-journey',
    goal: 0.5,
    run: (build) => whileServed(build, (dut) => measure(build, running('ACCTZ-4.1'), [dut])),
  },
  { ...command('one-journey', ...running('ACCTZ-3.1')), goal: 0.6 },
  command('acctz', ...running('acctz-*'), '--allow', 'all'),
  command('certz-authz-pathz', ...running('certz-*', 'authz-*', 'pathz-*'), '--allow', 'all'),
  command('no-consents', 'run', '--allow', 'none'),
  { ...command('all-consents', 'run', '--allow', 'all'), goal: 1.25 },
  ...[100_000, 1_000_000].map(history),
  ...[1, 10, 50, 100].map(fleet),
  command('selftest', 'selftest'),
];
