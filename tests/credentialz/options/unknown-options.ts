// Requests with an option that no device knows.
import { expectRejection } from '../../../harness/kit/journey.js';
import type { Option_StandardOption as StandardOption } from '../../../proto/gen/gnsi/credentialz_pb.js';
import { credentialz } from '../requirements.js';
import { keysChange, principalsChange, type AccountChange, type ListedKey } from '../tools/account-changes.js';
import { newPrincipal } from '../tools/grants.js';
import { keyLogin, type Lab } from '../tools/lab.js';
import { expectRefusal } from '../tools/logins.js';
import { establish } from '../tools/working-logins.js';
import { onWire } from './option-case.js';

type Options = NonNullable<ListedKey['options']>;

const named = (value: string): Options => [{ key: { case: 'name', value } }];
// eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment -- an id that the enum lacks is the point
const numbered = (id: number): Options => [{ key: { case: 'id', value: id as StandardOption } }];
const INVENTED = named('no-such-option');
const KNOWN = onWire([['NO_PTY']], 'id');

/** The options of each key of a list. */
const LISTS: Record<string, Options[]> = {
  'an invented name, on the last key of two': [[], INVENTED],
  'an invented name, on the first key of two': [INVENTED, []],
  'an invented name, on the middle key of three': [[], INVENTED, []],
  'an invented name, between known options': [[], [...KNOWN, ...INVENTED, ...KNOWN]],
  'a name that starts like a known one': [[], named('no-ptys')],
  'the id UNSPECIFIED': [[], numbered(0)],
  'the id 99': [[], numbered(99)],
};

export async function judgeUnknownOptions(lab: Lab): Promise<void> {
  const row = credentialz.options.unknownRejected;
  const username = await lab.newAccount();
  const { login: control } = await establish(lab, 'key list', username);
  const keys = [await lab.newKey(), await lab.newKey(), await lab.newKey()];
  const changes: [string, AccountChange][] = Object.entries(LISTS).map(([name, lists]) => [
    name,
    keysChange({ [username]: keys.slice(0, lists.length).map((key, index) => ({ ...key, options: lists[index] })) }),
  ]);
  changes.push([
    'an invented name, on a principal',
    principalsChange({ [username]: [newPrincipal(), { authorizedUser: newPrincipal(), options: INVENTED }] }),
  ]);

  const results = [];
  for (const [name, change] of changes) results.push(expectRejection(lab.check(row, name), await lab.offer(change)));
  if (!results.every(Boolean)) return;
  for (const key of keys.slice(0, 2))
    await expectRefusal(lab.dut, lab.check(row, 'another key of those requests'), keyLogin(username, key), control);
}

export async function rejectsInventedNames(lab: Lab, username: string): Promise<boolean> {
  return (await lab.offer(keysChange({ [username]: [{ ...(await lab.newKey()), options: INVENTED }] }))) !== undefined;
}
