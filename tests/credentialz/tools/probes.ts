// Tables of logins, handshakes and leaves, each with what it has to show.
import type { Dut } from '../../../harness/kit/device.js';
import { shown, Unmet, type Evidence, type Requirement } from '../../../harness/kit/journey.js';
import { algorithmsFor, knownMethods, type SshCredential } from '../../../harness/kit/ssh.js';
import { leafName } from '../../common/labels.js';
import { sight, type Sighting } from '../../common/leaves.js';
import type { TableCell } from '../../common/table.js';
import { describeKey } from './host-keys.js';
import { admits, fateOf } from './logins.js';

export interface Probe {
  name: string;
  expected: string;
  /** One attempt. */
  look: () => Promise<string>;
  on?: Evidence[];
}

export interface NamedLogin {
  name: string;
  login: SshCredential;
}

export function loginProbe(dut: Dut, name: string, login: SshCredential, isDue = true): Probe {
  return { name, expected: fateOf(isDue), look: async () => fateOf(await admits(dut, login)) };
}

/** A refusal and then its control, both of one account. On a sound device they share a connection. */
export function pairedProbes(dut: Dut, refused: NamedLogin, admitted: NamedLogin): [Probe, Probe] {
  let hasControl = false;
  async function tryFirst(): Promise<string> {
    const trial = await dut.ssh.tryBeside(refused.login, admitted.login);
    ({ hasControl } = trial);
    return fateOf(trial.isAdmitted);
  }
  const trySecond = async (): Promise<string> => fateOf(hasControl || (await admits(dut, admitted.login)));
  return [
    { name: refused.name, expected: fateOf(false), look: tryFirst },
    { name: admitted.name, expected: fateOf(true), look: trySecond },
  ];
}

/** Each leaf that could be read has to read as it did. One that was absent may also be empty or zero. */
export function leafProbes(dut: Dut, owner: string, earlier: readonly Sighting[]): Probe[] {
  const text = ({ value }: Sighting): string => shown(value === '' || value === '0' ? undefined : value);
  return earlier
    .filter(({ unread }) => !unread)
    .map((reading) => ({
      name: `${leafName(reading.asked)} of ${owner}`,
      expected: text(reading),
      async look() {
        const now = await sight(dut, reading.asked);
        if (now.unread) throw now.unread;
        return text(now);
      },
      on: reading.value === undefined ? [] : [reading],
    }));
}

export async function takeProbe({ look, ...cell }: Probe): Promise<TableCell> {
  return { ...cell, actual: await look() };
}

export function isRight({ expected, actual }: TableCell): boolean {
  return actual === expected;
}

/**
 * Takes the probes in order. The whole table has one wait for a change to show, during which only the first probe that
 * is wrong is repeated, so that a slow device sees few failed logins.
 */
export async function survey(dut: Dut, probes: readonly Probe[]): Promise<TableCell[]> {
  const cells: TableCell[] = [];
  async function firstWrong(): Promise<TableCell | undefined> {
    for (const probe of probes.slice(cells.length)) {
      const cell = await takeProbe(probe);
      if (!isRight(cell)) return cell;
      cells.push(cell);
    }
    return undefined;
  }
  const wrong = await dut.ssh.retry(firstWrong, (cell) => !cell);
  if (wrong) cells.push(wrong);
  for (const probe of probes.slice(cells.length)) cells.push(await takeProbe(probe));
  return cells;
}

/** For a table that only prepares a check. Its first wrong cell is charged to `row`. */
export function requireRight(row: Requirement, title: string, cells: readonly TableCell[]): void {
  const wrong = cells.find((cell) => !isRight(cell));
  if (wrong) throw new Unmet(row, { ...wrong, subject: `${title}: ${wrong.name}` });
}

export function keyProbe(dut: Dut, name: string, blob: Buffer): Probe {
  return {
    name,
    expected: describeKey(blob),
    look: async () => describeKey(await dut.ssh.presentedHostKey(algorithmsFor(blob))),
  };
}

/** Another key of its algorithm may be presented, or none. */
export function goneKeyProbe(dut: Dut, name: string, blob: Buffer): Probe {
  const look = async (): Promise<string> =>
    (await dut.ssh.presentedHostKey(algorithmsFor(blob)))?.equals(blob)
      ? `${describeKey(blob)} is presented`
      : 'not presented';
  return { name, expected: 'not presented', look };
}

export function methodsProbe(dut: Dut, methods: readonly string[]): Probe {
  const text = (list: readonly string[]): string => knownMethods(list).join(', ');
  return {
    name: 'the methods on offer',
    expected: text(methods),
    look: async () => text(await dut.ssh.offeredMethods()),
  };
}
