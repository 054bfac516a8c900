import { RpcError } from '../../harness/clients/grpc/errors.js';
import { journey } from '../../harness/journey/journey.js';
import { Unmet } from '../../harness/journey/unmet.js';
import { NotApplicable } from '../../harness/support/errors.js';
import { judgeTable, type TableCell } from '../common/table.js';
import { orDeclined } from './blame.js';
import type { Key } from './keys.js';
import { Lab } from './lab.js';
import { comesToAdmit, comesToRefuse } from './logins.js';
import { openKeyTable } from './options/key-table.js';
import { expiryCases, fromCases, severalCases } from './options/login-cases.js';
import { nameOf, onWire, type OptionCase } from './options/option-case.js';
import type { OptionTable } from './options/option-table.js';
import { RESTRICT_CASES } from './options/privilege-cases.js';
import { judgeUnknownOptions } from './options/unknown-options.js';
import { credentialz } from './requirements.js';
import { refusedLogin } from './working-logins.js';

const { unknownRejected, from, expiryTime, noPty, several, ownKey } = credentialz.options;
const TABLE_ROWS = [from, expiryTime, noPty, several, ownKey];

export default journey(
  'Credentialz-X6',
  { title: 'Key options', needs: ['credentialz', 'ssh'], requirements: [...TABLE_ROWS, unknownRejected] },
  async (context) => {
    const lab = new Lab(context);
    const { table, whereabouts } = await openKeyTable(lab);
    const cases = [
      ...fromCases(whereabouts),
      ...expiryCases(whereabouts),
      ...RESTRICT_CASES,
      ...severalCases(whereabouts),
    ];
    const held = await lab.part(TABLE_ROWS, () => table.judge('a key', cases));
    if (held)
      await lab.part([ownKey], () =>
        judgeMovedOption(
          lab,
          table,
          held.find(({ effect }) => effect !== 'admitted'),
        ),
      );
    await judgeUnknownOptions(lab);
  },
);

/** Two lists of the same two keys. An option that is known to work moves from one key to the other. */
async function judgeMovedOption(
  lab: Lab,
  { carrier, effects }: OptionTable<Key>,
  moved: OptionCase | undefined,
): Promise<void> {
  if (!moved) throw new NotApplicable('no option that restricts a key works on the device');
  const { dut } = lab;
  const { replace } = credentialz.keys;
  const [loser, gainer, before, after] = [
    await lab.newKey(),
    await lab.newKey(),
    await lab.newKey(),
    await lab.newKey(),
  ];
  const cells: TableCell[] = [];
  for (const [title, restricted, free, control] of [
    ['the first list', loser, gainer, before],
    ['the second list', gainer, loser, after],
  ] as const) {
    const list = [loser, gainer, control].map((entry) => ({
      entry,
      options: onWire(entry === restricted ? moved.options : [], 'id'),
    }));
    const answer = await orDeclined(lab.commit(carrier.change(list)));
    if (answer instanceof RpcError)
      throw new NotApplicable(`the device rejects a list of three keys: ${answer.summary}`);
    const login = carrier.loginOf(control);
    if (!(await comesToAdmit(dut, login))) throw refusedLogin(credentialz.keys.login, 'the last key of three');
    const unrestricted = moved.effect === 'refused' ? 'admitted' : effects.unrestricted;
    cells.push(
      {
        name: `${title}: the key with ${nameOf(moved)}`,
        ...(await effects.look(carrier.loginOf(restricted), moved.effect, login)),
      },
      { name: `${title}: the key without`, ...(await effects.look(carrier.loginOf(free), unrestricted, login)) },
    );
  }
  // Where a list is only ever added to, the old entries stay for that reason.
  if (!(await comesToRefuse(dut, carrier.loginOf(before))))
    throw new Unmet(replace, { subject: 'the former key list', expected: 'refused', actual: 'admitted' });
  judgeTable(lab.check, ownKey, 'an option that moves to another key', cells);
}
