// The router's process. Its parent sends requests over the IPC channel, each with an id that its reply repeats.
import { Router, type RouterOptions } from './assembly/router.js';
import type { Fault } from './faults/fault.js';
import type { Variation } from './variations/variation.js';

type Request =
  | { list: true }
  | { stop: number }
  | { start: RouterOptions & { faults: string[]; variations: string[]; sharesCaKey?: boolean } };

const faults = async (): Promise<readonly Fault[]> => (await import('./registry/faults.js')).FAULTS;
const variations = async (): Promise<readonly Variation[]> => (await import('./registry/variations.js')).VARIATIONS;

/** By the id of the request that started each. */
const routers = new Map<number, Router>();

async function reply(id: number, request: Request): Promise<object> {
  if ('stop' in request) {
    routers.get(request.stop)?.stop();
    routers.delete(request.stop);
    return {};
  }
  // Sending drops the `apply` functions, which leaves the descriptions.
  if ('list' in request) return { faults: await faults(), variations: await variations() };
  const router = await Router.create(request.start);
  for (const name of request.start.variations) named(await variations(), name).apply(router);
  for (const name of request.start.faults) named(await faults(), name).apply(router);
  const dut = await router.start().catch((error: unknown) => {
    router.stop();
    throw error;
  });
  routers.set(id, router);
  return { dut, router: id, caKey: request.start.sharesCaKey ? router.factory.certificates.caKey : undefined };
}

function named<T extends { name: string }>(choices: readonly T[], name: string): T {
  const choice = choices.find((candidate) => candidate.name === name);
  if (!choice) throw new Error(`there is no fault or variation named ${name}`);
  return choice;
}

process.on('message', ({ id, ...request }: Request & { id: number }) => {
  void reply(id, request)
    .catch((error: unknown) => ({ error: error instanceof Error ? error.message : String(error) }))
    .then((message) => process.send?.({ id, ...message }));
});

// The channel closes however the parent ends, so even kill -9 leaves no router behind.
process.once('disconnect', () => process.exit());
