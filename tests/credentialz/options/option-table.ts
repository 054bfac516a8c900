// Walks a table of options. Many cases share one list, between plain entries that show it to be in force.
import { RpcError } from '../../../harness/kit/grpc.js';
import { NotApplicable, Skip, Unmet } from '../../../harness/kit/journey.js';
import type { SshCredential } from '../../../harness/kit/ssh.js';
import { orDeclined, requireConcluded } from '../tools/blame.js';
import type { Lab } from '../tools/lab.js';
import { judgeByRow, type RowCell } from '../tools/login-table.js';
import { comesToAdmit } from '../tools/logins.js';
import { refusedLogin } from '../tools/working-logins.js';
import type { Carrier } from './carriers.js';
import type { Effects } from './effects.js';
import { nameOf, onWire, type Effect, type OptionCase, type OptionForm } from './option-case.js';

const CASES_IN_A_LIST = 14;

type Outcome = RowCell | Skip;

export class OptionTable<Entry> {
  private readonly outcomes = new Map<string, Outcome>();

  /** `basis` has the options by id and on keys, where this table has them otherwise. */
  constructor(
    private readonly lab: Lab,
    readonly carrier: Carrier<Entry>,
    readonly effects: Effects,
    private readonly form: OptionForm = 'id',
    private readonly basis?: Pick<OptionTable<unknown>, 'outcomesOf'>,
  ) {}

  /** Resolves to the cases that held. */
  async judge(title: string, cases: readonly OptionCase[]): Promise<OptionCase[]> {
    const outcomes = await this.outcomesOf(cases);
    const cells: RowCell[] = [];
    for (const [each, outcome] of outcomes) {
      const skip = outcome instanceof Skip ? outcome : outcome.held ? undefined : await this.causeOf(each);
      if (skip) this.lab.check(each.row, `${title}: ${nameOf(each)}`).skip(skip);
      else cells.push(outcome as RowCell);
    }
    judgeByRow(this.lab.check, title, cells);
    return outcomes.flatMap(([each, outcome]) => (outcome instanceof Skip || !outcome.held ? [] : each));
  }

  async outcomesOf(cases: readonly OptionCase[]): Promise<[OptionCase, Outcome][]> {
    const untried: OptionCase[] = [];
    for (const each of cases.filter((candidate) => !this.outcomes.has(nameOf(candidate)))) {
      const obstacle = this.effects.obstacleTo(each.effect);
      if (obstacle) this.outcomes.set(nameOf(each), obstacle);
      else untried.push(each);
    }
    while (untried.length > 0) await this.tryTogether(untried.splice(0, CASES_IN_A_LIST));
    return cases.map((each) => [each, this.outcomes.get(nameOf(each)) as Outcome]);
  }

  private async causeOf({ restsOn = [] }: OptionCase): Promise<Unmet | undefined> {
    for (const [{ row }, outcome] of await (this.basis ?? this).outcomesOf(restsOn))
      if (!(outcome instanceof Skip) && !outcome.held) return new Unmet(row, { ...outcome, subject: outcome.name });
    return undefined;
  }

  /** A device may reject an option, or a list that long. Then each half is tried, down to a list of two. */
  private async tryTogether(cases: readonly OptionCase[]): Promise<void> {
    const { lab, carrier, form } = this;
    const list: { entry: Entry; tried?: OptionCase }[] = [];
    for (const tried of [...(cases.length > 1 ? [undefined] : []), ...cases, undefined])
      list.push({ entry: await carrier.newEntry(), tried });
    const change = carrier.change(
      list.map(({ entry, tried }) => ({ entry, options: onWire(tried?.options ?? [], form) })),
    );
    const ending = await orDeclined(lab.commit(change));
    if (ending instanceof RpcError) {
      const [only, half] = [cases.length === 1 && cases[0], Math.ceil(cases.length / 2)];
      if (only) this.outcomes.set(nameOf(only), new NotApplicable(`the device rejects that: ${ending.summary}`));
      else for (const part of [cases.slice(0, half), cases.slice(half)]) await this.tryTogether(part);
      return;
    }

    const plain = list.filter(({ tried }) => !tried).map(({ entry }) => carrier.loginOf(entry));
    const [control] = plain as [SshCredential];
    const isInForce = await carrier.inForce(async () => {
      for (const login of plain) if (!(await comesToAdmit(lab.dut, login))) return false;
      requireConcluded(lab.dut, ending, true);
      for (const login of plain) await this.requireUnrestricted(login, cases);
      for (const { entry, tried } of list) {
        if (!tried) continue;
        const seen = await this.effects.look(carrier.loginOf(entry, tried.certificate), tried.effect, control);
        this.outcomes.set(nameOf(tried), {
          row: tried.row,
          name: nameOf(tried),
          ...seen,
          held: seen.actual === seen.expected,
        });
      }
      return true;
    });
    if (isInForce) return;
    requireConcluded(lab.dut, ending, false);
    await this.requirePlainList(list.length);
    throw refusedLogin(carrier.rows.apart, this.plainBeside(cases));
  }

  private async requireUnrestricted(login: SshCredential, others: readonly OptionCase[]): Promise<void> {
    const atStake: Effect[] = [
      ...(others.some(({ effect }) => typeof effect === 'object') ? [this.effects.unrestricted] : []),
      ...(others.some(({ effect }) => effect === 'forced command') ? ['own command' as const] : []),
    ];
    for (const effect of atStake) {
      const seen = await this.effects.look(login, effect, login);
      if (seen.actual !== seen.expected)
        throw new Unmet(this.carrier.rows.apart, { subject: this.plainBeside(others), ...seen });
    }
  }

  /** It may be that a list this long does not work, options or not. */
  private async requirePlainList(length: number): Promise<void> {
    const { lab, carrier } = this;
    const list: { entry: Entry; options: [] }[] = [];
    while (list.length < length) list.push({ entry: await carrier.newEntry(), options: [] });
    await orDeclined(lab.commit(carrier.change(list)));
    await carrier.inForce(async () => {
      for (const [index, { entry }] of list.entries())
        if ((index === 0 || index === length - 1) && !(await comesToAdmit(lab.dut, carrier.loginOf(entry))))
          throw refusedLogin(carrier.rows.works, `${carrier.noun} ${index + 1} of ${length}`);
    });
  }

  private plainBeside(cases: readonly OptionCase[]): string {
    const keywords = new Set(cases.flatMap(({ options }) => options.map(([keyword]) => keyword)));
    return `a ${this.carrier.noun} without options, in a list with ${[...keywords].join(', ')}`;
  }
}
