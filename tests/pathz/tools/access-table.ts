// A table of real calls under one policy. Who is to blame for a cell is settled last, since that takes other policies.
import { RpcError } from '../../../harness/kit/grpc.js';
import { orSkip, type Requirement } from '../../../harness/kit/journey.js';
import { judgeTable, type TableCell } from '../../common/table.js';
import { brokenMatch } from './best-match.js';
import { describeRules, type PathRules } from './policies.js';
import type { RealCalls } from './real-calls.js';

/** A call that the policy permits, and that has not worked. */
export interface FailedControl {
  name: string;
  expected: string;
  outcome: RpcError | string;
  /** Resolves to whether it works now. */
  retry: () => Promise<boolean>;
}

export class AccessTable {
  private readonly cells = new Map<Requirement, TableCell[]>();
  private readonly failedControls: [Requirement, FailedControl][] = [];

  constructor(
    private readonly calls: RealCalls,
    private readonly rules: PathRules,
  ) {}

  add(row: Requirement, cell: TableCell): void {
    this.cells.set(row, [...(this.cells.get(row) ?? []), cell]);
  }

  addFailedControl(row: Requirement, control: FailedControl): void {
    this.failedControls.push([row, control]);
  }

  /** It may replace the policy in force. */
  async judge(): Promise<void> {
    const { frame } = this.calls.caller;
    if (this.failedControls.length > 0) await this.calls.blanket(true);
    for (const [row, control] of this.failedControls) await this.settle(row, control);
    const title = `calls under ${describeRules(this.rules)}`;
    for (const [row, cells] of this.cells) {
      const isWrong = cells.some(({ expected, actual, held = actual === expected }) => !held);
      const cause = isWrong && (await brokenMatch(frame));
      if (cause) frame.check(row, title).skip(cause);
      else judgeTable(frame.check, row, title, cells);
    }
  }

  /** Pathz is the cause if the call works where everything is permitted, or if its refusal says so. */
  private async settle(row: Requirement, { name, expected, outcome, retry }: FailedControl): Promise<void> {
    const actual = outcome instanceof RpcError ? outcome.summary : outcome;
    const isAboutAccess = outcome instanceof RpcError && outcome.isAboutAccess;
    if ((isAboutAccess && /pathz/i.test(actual)) || (await orSkip(retry())) === true)
      return this.add(row, { name, expected, actual });
    const check = this.calls.caller.frame.check(row, name);
    if (isAboutAccess) check.skip(`it is refused under any policy (${actual}). Check authz and roles`);
    else check.doesNotApply(`the device does not serve this form of request under any policy (${actual})`);
  }
}
