import { mkdirSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import type { Router } from '../../router/assembly/router.js';
import { STAND_INS } from '../../router/stand-ins/index.js';
import { versioned } from '../../router/system/versioned.js';
import { differences, dumpOf } from '../support/witness/dump.js';
import { leaveAsKilled, OLD_JOURNALS, type OldJournal } from '../support/witness/old-journal.js';
import { descriptionOf, installAuthz, operatedRouter } from '../support/witness/operated-router.js';
import { OPERATOR_PATHZ, operatorAuthz } from '../support/witness/operator-policies.js';
import { Workspace } from '../support/workspace.js';

const NEWER = { version: 'ops 2024-04', createdOn: 1_712_000_000n };

/** One `restore` for a router a journal. Each has to end up as one on which only `meanwhile` has happened. */
async function expectRestored(journals: readonly OldJournal[], meanwhile?: (router: Router) => void) {
  const workspace = new Workspace();
  mkdirSync(workspace.path('state'));
  const labs = await Promise.all(
    journals.map(async (old) => {
      const modifications = STAND_INS.filter(({ name }) => name === old.standIn).map(({ apply }) => apply);
      const { router, entry } = await operatedRouter({ policies: old.policies, modifications });
      onTestFinished(() => router.stop());
      meanwhile?.(router);
      const expected = dumpOf(router);
      leaveAsKilled(router, old);
      meanwhile?.(router);
      const text = JSON.stringify(old.journal);
      const journal = old.hostKey ? text.replaceAll(old.hostKey, entry.ssh.hostKeys.join()) : text;
      workspace.write(`state/${entry.host}_${entry.grpc.port}.journal.json`, journal);
      return { name: old.name, router, entry, expected };
    }),
  );
  const testbed = workspace.testbed(Object.fromEntries(labs.map(({ name, entry }) => [name, entry])));
  const { code, output } = await workspace.cli('restore', testbed);

  for (const { name, router, expected } of labs) expect.soft(differences(expected, dumpOf(router)), name).toEqual([]);
  expect([code, workspace.journals()], output).toEqual([0, []]);
  return output;
}

test('the journals hold every kind of step that release 0.1.0 had', () => {
  const steps = OLD_JOURNALS.flatMap(({ journal }) => journal.changes).flatMap(({ undo = [] }) => undo);
  expect([...new Set(steps.map((step) => step.do))].sort()).toEqual([
    'console-logout',
    'delete-ssl-profile',
    'expect-host-key',
    'gnmi-cli',
    'gnmi-delete',
    'gnmi-replace',
    'gnmi-update',
    'hiba-off',
    'netconf-delete',
    'policy',
    'ssh-exec',
    'ssh-methods',
  ]);
});

test('what a killed run of release 0.1.0 left is restored from its journal', async () => {
  const output = await expectRestored(OLD_JOURNALS);
  for (const { name, journal } of OLD_JOURNALS)
    for (const { description, undo } of journal.changes)
      expect(output).toContain(`${name}: ${undo ? 'undone' : 'left behind'}: ${description}`);
});

test('such a journal leaves alone the descriptions and policies that the operator has changed since', async () => {
  const affected = OLD_JOURNALS.filter(({ journal }) => /config\/description|"policy"/.test(JSON.stringify(journal)));
  const output = await expectRestored(affected, (router) => {
    router.datastore.change((edit) => {
      for (const name of ['eth0', 'eth1']) edit.update(descriptionOf(name), 'moved to core-2');
    });
    installAuthz(router, operatorAuthz('strict').replace('production', 'revised'), NEWER);
    const rules = OPERATOR_PATHZ.rules.filter(({ principal }) => principal.value === 'admin');
    router.pathz.store.committed = { policy: versioned({ ...OPERATOR_PATHZ, rules }, NEWER) };
  });
  for (const { name } of affected) expect(output).toContain(`${name}: left alone: `);
});
