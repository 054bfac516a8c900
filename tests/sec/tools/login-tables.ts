// Walks the cases over the RPCs of one way in, and judges what came of them.
import { status } from '@grpc/grpc-js';
import { CALLS, type HarmlessCall } from '../../../harness/kit/grpc.js';
import { restingOn, type Checker, type Requirement } from '../../../harness/kit/journey.js';
import { INVALID_REBOOT } from '../../common/every-rpc.js';
import { judgeTable } from '../../common/table.js';
import { sec } from '../requirements.js';
import type { Answer } from './answers.js';
import type { Outcome } from './attempts.js';
import { NO_METADATA, type LoginCase } from './login-cases.js';
import type { WayIn } from './ways-in.js';

const { wrongPassword, besideCertificate } = sec.authn;

interface Cell extends Outcome {
  row: Requirement;
  name: string;
}

export class LoginTables {
  private readonly cells: Cell[] = [];

  constructor(private readonly way: WayIn) {}

  /** Each login on each RPC. */
  async walk(calls: readonly HarmlessCall[], logins: readonly LoginCase[]): Promise<void> {
    const { attempts } = this.way;
    for (const call of calls.filter((each) => each !== INVALID_REBOOT)) {
      let control: Answer | undefined;
      for (const login of this.judged(logins, call)) {
        // A call without metadata counts against no account.
        if (!control || login !== NO_METADATA) control = await attempts.control(call);
        if (!control) break;
        this.note(login, call, await attempts.attempt(login, call, control));
      }
    }
  }

  /** Only after the other RPCs, and with a login that all of them have refused. */
  async tryReboot(logins: readonly LoginCase[]): Promise<void> {
    const { attempts } = this.way;
    for (const login of this.judged(logins, INVALID_REBOOT)) {
      const earlier = this.cells.filter(({ row }) => row === this.way.rowOf(login));
      if (earlier.length === 0 || earlier.some(({ fate }) => fate === 'admitted')) continue;
      await attempts.control();
      const outcome = await attempts.attempt(login, INVALID_REBOOT, undefined);
      if (outcome.answer.code !== status.UNIMPLEMENTED) this.note(login, INVALID_REBOOT, outcome);
    }
  }

  /** `missed` holds the rows that earlier tables have missed. It is added to. */
  judge(check: Checker, missed: Set<Requirement>): void {
    const { label } = this.way;
    for (const row of new Set(this.cells.map((cell) => cell.row))) {
      const cells = this.cells.filter((cell) => cell.row === row);
      if (cells.some(({ fate }) => fate === 'admitted')) missed.add(row);
      if (row === besideCertificate && missed.has(row) && missed.has(wrongPassword)) {
        check(row, label).skip(restingOn(wrongPassword, 'wrong passwords are admitted where no certificate logs in'));
        continue;
      }
      const decided = cells.filter(({ fate }) => fate !== 'undecided');
      const table = decided.map(({ name, fate, answer }) => ({
        name,
        expected: 'refused',
        actual: fate === 'refused' ? fate : `admitted: ${answer.text}`,
      }));
      if (table.length > 0) judgeTable(check, row, label, table);
      const names = cells.filter((cell) => !decided.includes(cell)).map(({ name }) => name);
      if (names.length > 0)
        check(row, `${label}: ${names.join('; ')}`).skip(
          'a right login draws an error too, so the answer does not show that the login was refused',
        );
    }
  }

  private judged(logins: readonly LoginCase[], call: HarmlessCall): LoginCase[] {
    return logins.filter(
      (login) => this.way.rowOf(login) && (call !== CALLS.gnmiCapabilities || login.flaw === 'wrong'),
    );
  }

  private note(login: LoginCase, { rpc }: HarmlessCall, outcome: Outcome): void {
    const row = this.way.rowOf(login);
    if (row) this.cells.push({ ...outcome, row, name: `${rpc} with ${login.name}` });
  }
}
