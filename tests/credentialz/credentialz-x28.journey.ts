import type { RpcError } from '../../harness/kit/grpc.js';
import { journey, Unmet } from '../../harness/kit/journey.js';
import { judgeTable, type TableCell } from '../common/table.js';
import { credentialz } from './requirements.js';
import { accepted, notLive } from './tools/blame.js';
import { methodsChange } from './tools/host-changes.js';
import { requireHostChanges } from './tools/host-draft.js';
import { Lab } from './tools/lab.js';
import { waysIn, type Way } from './tools/login-ways.js';
import { fateOf } from './tools/logins.js';
import { isRight, loginProbe, survey } from './tools/probes.js';
import { Roster } from './tools/roster.js';
import { requireWorking } from './tools/working-logins.js';

const { passwordDisabled, pubkeyDisabled, asListed } = credentialz.methods;

/** Each differs from the one before by a method that comes or goes, and the order within a list varies. */
const LISTS: Way['method'][][] = [
  ['publickey'],
  ['keyboard-interactive', 'password'],
  ['password', 'publickey'],
  ['keyboard-interactive'],
  ['password'],
  ['publickey', 'keyboard-interactive'],
  ['keyboard-interactive', 'password', 'publickey'],
];

export default journey(
  'Credentialz-X28',
  {
    title: 'Each list of methods against each way in',
    needs: ['credentialz', 'ssh'],
    requirements: [pubkeyDisabled, asListed],
  },
  async (context) => {
    requireHostChanges(context);
    const lab = new Lab(context);
    await requireWorking(lab, 'password');
    await requireWorking(lab, 'key list');
    const roster = await Roster.open(lab, [asListed]);
    const ways = await waysIn(roster);
    if (lab.hostLimit) lab.check(asListed, 'a certificate').skip(lab.hostLimit);
    await lab.part([pubkeyDisabled, asListed], () => judgeLists(lab, ways));
  },
);

/** No method is turned on that the operator has turned off. */
async function judgeLists(lab: Lab, ways: readonly Way[]): Promise<void> {
  const { dut, check } = lab;
  const [alone = [], ...others] = LISTS.filter((list) =>
    list.every((method) => ways.some((way) => way.method === method)),
  );
  const outcomes = async (list: readonly string[]): Promise<TableCell[]> => {
    // A CA that may not be finalized is no longer trusted.
    const usable = ways.filter(({ name }) => name !== 'a certificate' || !lab.hostLimit);
    const probes = usable.map(({ name, method, right }) => loginProbe(dut, name, right, list.includes(method)));
    // The controls come first.
    return survey(dut, [...probes.filter(isControl), ...probes.filter((probe) => !isControl(probe))]);
  };

  // Credentialz-2 judges this list. Where it fails, so would the others.
  await accepted(passwordDisabled, 'PUBKEY alone', lab.host.send(methodsChange(alone)));
  let cells = await outcomes(alone);
  const needsFinalize = !cells.every(isRight) && !lab.hostLimit;
  if (needsFinalize) cells = await lab.host.finalize().then(() => outcomes(alone));
  const admitted = cells.find((cell) => !isControl(cell) && !isRight(cell));
  if (admitted) {
    const subject = `${admitted.name}, with PUBKEY alone`;
    throw lab.hostLimit
      ? notLive(subject, 'refused', 'admitted')
      : new Unmet(passwordDisabled, { ...admitted, subject });
  }
  judgeTable(check, asListed, 'under a list of publickey', cells);

  for (const list of others) {
    const title = `under a list of ${list.join(', ')}`;
    const rejection = await stageList(lab, list);
    if (rejection) {
      for (const row of list.includes('publickey') ? [asListed] : [pubkeyDisabled, asListed])
        check(row, title).doesNotApply(`the device rejects that list: ${rejection.summary}`);
      continue;
    }
    if (needsFinalize) await lab.host.finalize();
    judgeList(lab, title, await outcomes(list));
  }
}

function isControl({ expected }: { expected: string }): boolean {
  return expected === fateOf(true);
}

/** After the earlier list on its stream, or else on a stream of its own. */
async function stageList({ host }: Lab, list: readonly string[]): Promise<RpcError | undefined> {
  if (!(await host.sendAll([methodsChange(list)]))) return undefined;
  const failure = await host.cancel();
  if (failure) throw failure;
  return host.sendAll([methodsChange(list)]);
}

function judgeList({ check }: Lab, title: string, cells: readonly TableCell[]): void {
  const keyRefusal = cells.filter((cell) => cell.name === 'a key' && !isControl(cell));
  const hasControl = cells.some((cell) => isControl(cell) && isRight(cell));
  const isKeyAdmitted = !keyRefusal.every(isRight);
  if (keyRefusal.length > 0 && (hasControl || isKeyAdmitted)) judgeTable(check, pubkeyDisabled, title, keyRefusal);
  else if (keyRefusal.length > 0) check(pubkeyDisabled, title).doesNotApply('no listed method works as a control');
  // A certificate that is admitted beside the key has the same cause.
  const others = cells.filter(
    (cell) => !keyRefusal.includes(cell) && !(isKeyAdmitted && cell.name === 'a certificate'),
  );
  judgeTable(check, asListed, title, others);
}
