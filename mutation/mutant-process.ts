// The process of one instrumented router, whose file is its argument. It sends the router's testbed entry first.
import type { Reach } from './mutant-router.js';

interface RouterModule {
  Router: { create(): Promise<{ start(): Promise<object> }> };
}

// Each request gets the mutants that were reached since the last one. A router that spins answers none.
process.on('message', () => {
  const coverage = (globalThis as { __stryker__?: { mutantCoverage?: { static: Reach } } }).__stryker__?.mutantCoverage;
  process.send?.({ reach: coverage?.static ?? {} });
  if (coverage) coverage.static = {};
});
process.once('disconnect', () => process.exit());

const { Router } = (await import(process.argv[2] ?? '')) as RouterModule;
process.send?.({ dut: await (await Router.create()).start() });
