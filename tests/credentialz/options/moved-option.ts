// An option that is known to work moves between two keys: in a rotation that is committed, and one that is cancelled.
import { RpcError } from '../../../harness/kit/grpc.js';
import { NotApplicable, Unmet } from '../../../harness/kit/journey.js';
import { judgeTable, type TableCell } from '../../common/table.js';
import { credentialz } from '../requirements.js';
import type { AccountChange } from '../tools/account-changes.js';
import { accepted, orDeclined } from '../tools/blame.js';
import type { Key } from '../tools/keys.js';
import type { Lab } from '../tools/lab.js';
import { comesToAdmit, comesToRefuse } from '../tools/logins.js';
import { refusedLogin } from '../tools/working-logins.js';
import { nameOf, onWire, type OptionCase } from './option-case.js';
import type { OptionTable } from './option-table.js';

const { keys, options, rotate } = credentialz;

export async function judgeMovedOption(
  lab: Lab,
  { carrier, effects }: OptionTable<Key>,
  held: readonly OptionCase[],
): Promise<void> {
  const { dut } = lab;
  const moved = held.find(({ effect }) => effect !== 'admitted');
  if (!moved) throw new NotApplicable('no option that restricts a key works on the device');
  const [one, other] = [await lab.newKey(), await lab.newKey()];
  // Each list has a third key of its own, which shows when it is in force.
  const [first, second, third] = [await lab.newKey(), await lab.newKey(), await lab.newKey()];
  const listOf = (restricted: Key, marker: Key): AccountChange =>
    carrier.change(
      [one, other, marker].map((entry) => ({
        entry,
        options: onWire(entry === restricted ? moved.options : [], 'id'),
      })),
    );
  const cells: TableCell[] = [];
  const look = async (when: string, restricted: Key, marker: Key): Promise<void> => {
    const [control, free] = [carrier.loginOf(marker), carrier.loginOf(restricted === one ? other : one)];
    const unrestricted = moved.effect === 'refused' ? 'admitted' : effects.unrestricted;
    cells.push(
      {
        name: `${when}, the key with ${nameOf(moved)}`,
        ...(await effects.look(carrier.loginOf(restricted), moved.effect, control)),
      },
      { name: `${when}, the key without`, ...(await effects.look(free, unrestricted, control)) },
    );
  };
  const requireGone = async (row: typeof keys.replace, subject: string, marker: Key): Promise<void> => {
    if (!(await comesToRefuse(dut, carrier.loginOf(marker))))
      throw new Unmet(row, { subject, expected: 'refused', actual: 'admitted' });
  };

  for (const [when, restricted, marker] of [
    ['at first', one, first],
    ['after a commit', other, second],
  ] as const) {
    const answer = await orDeclined(lab.commit(listOf(restricted, marker)));
    if (answer instanceof RpcError)
      throw new NotApplicable(`the device rejects a list of three keys: ${answer.summary}`);
    if (!(await comesToAdmit(dut, carrier.loginOf(marker)))) throw refusedLogin(keys.login, 'the last key of three');
    if (marker === second) await requireGone(keys.replace, 'the former key list', first);
    await look(when, restricted, marker);
  }

  const rotation = await accepted(keys.replace, 'a key list in place of another', lab.stage(listOf(one, third)));
  await comesToAdmit(dut, carrier.loginOf(third));
  await rotation.abandon();
  if (!(await comesToAdmit(dut, carrier.loginOf(second))))
    throw refusedLogin(rotate.rollbackOnCancel, 'the earlier key list');
  await requireGone(rotate.rollbackOnCancel, 'a cancelled key list', third);
  await look('after a cancel', other, second);
  judgeTable(lab.check, options.ownKey, 'an option that moves to another key', cells);
}
