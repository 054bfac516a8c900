import { expect, test, vi } from 'vitest';
import { DEFAULT_OPTIONS, missingConsent, type Consent } from '../judging/options.js';
import { CannotJudge, NotTried } from '../support/errors.js';
import type { ChangeForm, ChangeKind } from './change-kinds.js';
import { Changes, type Change } from './changes.js';
import { Journal } from './journal.js';
import { Permit } from './permit.js';

function changesFor(declared: ChangeForm[], ...allow: Consent[]) {
  const journal = new Journal();
  return { journal, changes: new Changes(journal, new Permit(declared, { ...DEFAULT_OPTIONS, allow })) };
}

const changeOf = (kind: ChangeKind): Change => ({ kind, description: kind, undo: [{ do: 'gnmi-delete', path: '/a' }] });

test('a change that the journey has not declared is neither journalled nor sent', async () => {
  const { changes, journal } = changesFor(['account']);
  const send = vi.fn(() => Promise.resolve());
  await expect(changes.make(changeOf('ssl-profile'), send)).rejects.toThrow(CannotJudge);
  expect(() => changes.anticipate(changeOf('keychain'))).toThrow('has not declared it: keychain');
  expect(send).not.toHaveBeenCalled();
  expect(journal.entries).toEqual([]);
});

test('a declared change without its consent is skipped, naming the flag', () => {
  const skip = new NotTried(missingConsent(DEFAULT_OPTIONS, 'aaa')!);
  expect(() => changesFor(['aaa-outage']).changes.anticipate(changeOf('aaa-outage'))).toThrow(skip);
  const { changes, journal } = changesFor(['aaa-outage'], 'aaa');
  changes.anticipate(changeOf('aaa-outage'));
  expect(journal.entries).toHaveLength(1);
});

test('a lighter form of a kind does not open a heavier one', () => {
  const { changes } = changesFor(['authz-policy:displacing', 'authz-policy:finalized'], 'policy-uploads');
  changes.admit('authz-policy');
  expect(() => changes.admit('authz-policy:finalized')).toThrow('needs --allow policies');
});

test('damage that a device has already done is always journalled', () => {
  const { changes, journal } = changesFor([]);
  changes.record(changeOf('host-keys'));
  changes.anticipate({ kind: 'default-profile', description: 'it is gone' });
  expect(journal.entries).toHaveLength(2);
});
