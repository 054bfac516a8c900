// Walks a table of logins. Each that is refused is followed by a control, so that no failures add up to a lockout.
import type { Dut } from '../../../harness/kit/device.js';
import { NotTried, type Checker, type Requirement } from '../../../harness/kit/journey.js';
import { fingerprint, type SshCredential } from '../../../harness/kit/ssh.js';
import { judgeTable, type TableCell } from '../../common/table.js';
import { comesToAdmit, fateOf, NO_CONTROL } from './logins.js';

export interface LoginCase<Login = SshCredential> {
  row: Requirement;
  name: string;
  login: Login;
  /** `withdrawn` is refused, once a change has had time to take effect. */
  due: 'admitted' | 'refused' | 'withdrawn';
}

export type RowCell = TableCell & { row: Requirement; held: boolean };

/** Resolves to whether the login is admitted, or to undefined if its control is refused as well. */
export type Door<Login = SshCredential> = (login: Login) => Promise<boolean | undefined>;

export function sshDoor(dut: Dut, control: SshCredential): Door {
  return async (login) => {
    const { isAdmitted, hasControl } = await dut.ssh.tryBeside(login, control);
    return isAdmitted || hasControl || (await comesToAdmit(dut, control)) ? isAdmitted : undefined;
  };
}

/** Resolves to whether all held. Throws a skip if the control stops working, since the account may be locked. */
export async function judgeLogins<Login extends SshCredential>(
  { dut, check }: { dut: Dut; check: Checker },
  title: string,
  door: Door<Login>,
  cases: readonly LoginCase<Login>[],
): Promise<boolean> {
  const cells: RowCell[] = [];

  try {
    for (const { row, name, login, due } of cases) {
      const isDue = due === 'admitted';
      // A change that has been waited for in vain is not waited for again.
      const mayWait = due !== 'refused' && cells.every(({ held }) => held);
      const isAdmitted = await dut.ssh.retry(
        () => door(login),
        (result) => !mayWait || result !== !isDue,
      );
      if (isAdmitted === undefined) throw new NotTried(NO_CONTROL);
      const held = isAdmitted === isDue;

      cells.push({
        row,
        name,
        expected: fateOf(isDue),
        actual: `${fateOf(isAdmitted)}: ${describeLogin(login)}`,
        held,
      });
    }
  } finally {
    judgeByRow(check, title, cells);
  }
  return cells.every(({ held }) => held);
}

export function judgeByRow(check: Checker, title: string, cells: readonly RowCell[]): void {
  for (const row of new Set(cells.map((cell) => cell.row)))
    judgeTable(
      check,
      row,
      title,
      cells.filter((cell) => cell.row === row),
    );
}

export function describeLogin(login: SshCredential): string {
  const { username } = login;
  if ('password' in login) return `${username} with a password of ${login.password.length} characters`;
  if (!('key' in login)) return username;
  return `${username} with ${login.certificate ? 'a certificate for' : 'the key'} ${fingerprint(login.key.blob)}`;
}
