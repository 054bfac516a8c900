// What real calls came to. A device that answers Probe rightly but enforces nothing fails here.
import { status } from '@grpc/grpc-js';
import type { Contents } from '../../../harness/kit/certificates.js';
import { statusName, type Headers } from '../../../harness/kit/grpc.js';
import type { Checker, Requirement } from '../../../harness/kit/journey.js';
import type { TableCell } from '../../common/table.js';
import { describeCell, type Cell } from './policies.js';

export const NO_TELLING_CALLS = 'the calls that it needs are not served, or are turned away under any policy';
export const TURNED_AWAY = [status.UNAUTHENTICATED, status.PERMISSION_DENIED];

export interface RealCell extends Cell {
  /** Default: a certificate whose one URI SAN is the role's SPIFFE ID. */
  certificate?: Omit<Contents, 'usage'>;
  headers?: Headers;
}

export interface Outcome {
  cell: RealCell;
  /** Who called, and where. */
  way: string;
  /** Undefined if the transport failed. */
  code: status | undefined;
  isAdmitted: boolean;
}

/** `usual` is the code of the control. A Rotate that is let in may meet the lock of one that is still ending. */
export function isAdmission({ isPermitted }: Cell, code: status | undefined, usual: status | undefined): boolean {
  if (code === undefined || TURNED_AWAY.includes(code)) return false;
  return code === status.OK || code === usual || (isPermitted && [code, usual].includes(status.UNAVAILABLE));
}

export function isRight({ cell, isAdmitted }: Outcome): boolean {
  return isAdmitted === cell.isPermitted;
}

export function describeOutcome({ cell, way }: Outcome): string {
  return `a real call of ${describeCell(cell)}${cell.headers ? ` with ${JSON.stringify(cell.headers)}` : ''}, ${way}`;
}

/** Returns whether all were right. */
export function judgeOutcomes(check: Checker, row: Requirement, outcomes: readonly Outcome[]): boolean {
  for (const outcome of outcomes) {
    const { cell, isAdmitted, code } = outcome;
    check(row, describeOutcome(outcome))
      .on(cell.call)
      .holds(isRight(outcome), verdictOf(cell.isPermitted), `${verdictOf(isAdmitted)} (${codeText(code)})`);
  }
  if (outcomes.length === 0) check(row).skip(NO_TELLING_CALLS);
  return outcomes.length > 0 && outcomes.every(isRight);
}

/** `policy` says what the policy in force has for the cell. */
export function tableCellOf(outcome: Outcome, policy: string): TableCell {
  const { cell, way, isAdmitted, code } = outcome;
  const held = isRight(outcome);
  return {
    name: `${cell.call.rpc} ${way}${held ? '' : `, under ${policy}`}`,
    expected: verdictOf(cell.isPermitted),
    actual: `${verdictOf(isAdmitted)} (${codeText(code)})`,
    held,
    on: [cell.call],
  };
}

export function codeText(code: status | undefined): string {
  return code === undefined ? 'the connection is closed' : statusName(code);
}

function verdictOf(isAdmitted: boolean): string {
  return isAdmitted ? 'admitted' : 'denied';
}

/** No policy can be shown to govern a call that a role, or the like, denies anyway. */
export function reportTurnedAway(
  check: Checker,
  row: Requirement,
  way: string,
  calls: readonly { rpc: string }[],
): void {
  const rpcs = [...new Set(calls.map(({ rpc }) => rpc))].join(', ');
  if (rpcs) check(row, `calls ${way}`).doesNotApply(`turned away even under a policy that allows them: ${rpcs}`);
}
