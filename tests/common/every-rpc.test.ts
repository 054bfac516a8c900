import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { EVERY_RPC } from './every-rpc.js';

test('each RPC of the protos has its call, but for two that have a reason', () => {
  const declared = readdirSync('proto', { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.proto'))
    .flatMap((path) => [...readFileSync(`proto/${path}`, 'utf8').matchAll(/^ *rpc (\w+)/gm)].map(([, name]) => name));
  expect(new Set(EVERY_RPC.map(({ rpc }) => rpc)).size).toBe(EVERY_RPC.length);
  expect([...EVERY_RPC.map(({ method }) => method.name), 'AddProfile', 'Flush'].sort()).toEqual(declared.sort());
});
