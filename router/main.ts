// The router's process. Its parent sends one request over the IPC channel and gets one reply.
import type { Fault } from './faults/fault.js';
import { Router, type RouterOptions } from './router.js';
import type { Variation } from './variations/variation.js';

type Request = { list: true } | { start: RouterOptions & { faults: string[]; variations: string[] } };

const faults = async (): Promise<readonly Fault[]> => (await import('./faults/index.js')).FAULTS;
const variations = async (): Promise<readonly Variation[]> => (await import('./variations/index.js')).VARIATIONS;

async function reply(request: Request): Promise<object> {
  // Sending drops the `apply` functions, which leaves the descriptions.
  if ('list' in request) return { faults: await faults(), variations: await variations() };
  const router = await Router.create(request.start);
  for (const name of request.start.variations) named(await variations(), name).apply(router);
  for (const name of request.start.faults) named(await faults(), name).apply(router);
  return { dut: await router.start() };
}

function named<T extends { name: string }>(choices: readonly T[], name: string): T {
  const choice = choices.find((candidate) => candidate.name === name);
  if (!choice) throw new Error(`there is no fault or variation named ${name}`);
  return choice;
}

process.once('message', (request: Request) => {
  void reply(request)
    .catch((error: unknown) => ({ error: error instanceof Error ? error.message : String(error) }))
    .then((message) => process.send?.(message));
});

// The channel closes however the parent ends, so even kill -9 leaves no router behind.
process.once('disconnect', () => process.exit());
