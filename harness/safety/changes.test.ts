import { expect, test } from 'vitest';
import { routerFixture } from '../../tests/support/device.js';
import { Workspace } from '../../tests/support/workspace.js';
import { Changes, type Change } from './changes.js';
import { Journal } from './journal.js';

const BANNER = '/system/config/motd-banner';
const setting = (path: string, text: string): Change => ({
  kind: 'own',
  description: text,
  undo: [{ do: 'gnmi-update', path, json: JSON.stringify(text) }],
});

test('the undo is on disk before the change is made', async () => {
  const path = new Workspace().path('journal.json');
  const seen: unknown[] = [];
  const change = setting(BANNER, 'old');
  await new Changes(Journal.open(path)).make(change, () => Promise.resolve(seen.push(...Journal.open(path).entries)));
  expect(seen).toEqual([{ description: 'old', undo: change.undo }]);
});

test('undoing goes in reverse and past a failure, which alone stays in the journal', async () => {
  const { dut } = await routerFixture();
  const journal = new Journal();
  const changes = new Changes(journal);
  const broken = setting('/no/such/path', 'broken');
  for (const change of [setting(BANNER, 'oldest'), broken, setting(BANNER, 'newest')]) changes.anticipate(change);

  expect(await changes.undo(dut)).toEqual([{ description: 'broken', error: expect.stringContaining('NOT_FOUND') }]);
  expect(await dut.gnmi.get(BANNER)).toBe('oldest');
  expect(journal.entries).toEqual([broken]);
});

test.for(['{"formatVersion":1,"changes":[', '{"formatVersion":2,"changes":[]}'])(
  'the journal %s is refused, and kept',
  (text) => {
    const workspace = new Workspace();
    expect(() => Journal.open(workspace.write('journal.json', text))).toThrow('is damaged, or not in format 1');
    expect(workspace.read('journal.json')).toBe(text);
  },
);
