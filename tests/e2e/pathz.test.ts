import { expect, test } from 'vitest';
import { Workspace } from '../support/workspace.js';

const BLIND = ['pathz.service.rpcs:get', 'pathz.service.rpcs:probe'];
const NO_ACCOUNTS = { accounts: { admin: false } };

test('without Probe, real calls put each pathz fault under its own row', async () => {
  const workspace = new Workspace();
  const testbed = workspace.testbed({
    'own-identity': { embedded: { faults: [...BLIND, 'pathz.match.longest-path'] }, profile: NO_ACCOUNTS },
    'writes-only': {
      embedded: { faults: [...BLIND, 'pathz.enforce.read:denied', 'pathz.match.deny-on-tie'] },
    },
    unenforced: { embedded: { faults: [...BLIND, 'pathz.enforce.read:nothing'] } },
  });
  const { code, output } = await workspace.cli('run', testbed, '--journey', 'pathz-3', '--journey', 'pathz-x2');
  expect(code, output).toBe(1);

  const { duts } = workspace.report();
  const rowsWith = (name: string, verdict: string) => {
    const checks = duts.find((dut) => dut.name === name)!.journeys.flatMap((journey) => journey.checks);
    return [
      ...new Set(checks.filter((check) => check.verdict === verdict).map(({ requirement }) => requirement)),
    ].sort();
  };
  expect(rowsWith('own-identity', 'fail')).toEqual(['pathz.match.longest-path', 'pathz.service.rpcs']);
  expect(rowsWith('own-identity', 'pass')).toEqual(
    expect.arrayContaining(['pathz.match.deny-on-tie', 'pathz.rotate.rollback', 'pathz.rotate.sandbox']),
  );
  expect(rowsWith('writes-only', 'fail')).toEqual(['pathz.match.deny-on-tie', 'pathz.service.rpcs']);
  expect(rowsWith('writes-only', 'pass')).toContain('pathz.match.longest-path');
  expect(rowsWith('unenforced', 'fail')).toEqual(['pathz.enforce.read', 'pathz.service.rpcs']);
  expect(rowsWith('unenforced', 'pass')).toEqual(['pathz.rotate.commit']);
  expect(duts.flatMap(({ name }) => rowsWith(name, 'error'))).toEqual([]);
  expect(
    duts.flatMap(({ journeys }) => journeys.flatMap(({ leftBehind }) => leftBehind.filter(({ error }) => error))),
  ).toEqual([]);
  expect(output).toMatch(/under \{(permit|deny) u to read \/interfaces/);
});
