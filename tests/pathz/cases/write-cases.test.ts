import { expect, test } from 'vitest';
import { parsePath } from '../../../harness/clients/gnmi/path.js';
import { Keychain } from '../../keychain/tools/keychain.js';
import { contextOf, routerFixture } from '../../support/device.js';
import { CONTAINER_WRITES, LEAF_WRITES } from './write-cases.js';

test("a container of the operator's is only ever merged into", () => {
  const atParents = LEAF_WRITES.flatMap(({ steps }) => steps).filter(([, target]) => target === 'parent');
  expect(new Set(atParents.map(([kind]) => kind))).toEqual(new Set(['update']));
});

test("each write of a container stays within the suite's keychain, and leaves a path beside its prefix", async () => {
  const chain = await Keychain.establish(contextOf(await routerFixture()));
  for (const { name, operation, shape } of CONTAINER_WRITES) {
    const { path } = operation(chain);
    expect(path.startsWith(chain.path), name).toBe(true);
    expect(parsePath(path).length, name).toBeGreaterThan(shape?.prefixLength ?? 0);
  }
});
