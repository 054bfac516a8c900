// What real calls came to. A device that answers Probe rightly but enforces nothing fails here.
import { status } from '@grpc/grpc-js';
import { statusName } from '../../harness/clients/grpc/errors.js';
import type { Checker } from '../../harness/journey/checks.js';
import type { Requirement } from '../../harness/journey/requirement.js';
import type { Contents } from '../../harness/pki/x509.js';
import { describeCell, type Cell } from './policies.js';

export const NO_TELLING_CALLS = 'the calls that it needs are not served, or are turned away under any policy';
export const TURNED_AWAY = [status.UNAUTHENTICATED, status.PERMISSION_DENIED];

export interface RealCell extends Cell {
  /** Default: a certificate whose one URI SAN is the role's SPIFFE ID. */
  certificate?: Omit<Contents, 'usage'>;
  headers?: Record<string, string>;
}

export interface Outcome {
  cell: RealCell;
  /** Who called, and where. */
  way: string;
  /** Undefined if the transport failed. */
  code: status | undefined;
  isAdmitted: boolean;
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

export function codeText(code: status | undefined): string {
  return code === undefined ? 'the connection is closed' : statusName(code);
}

function verdictOf(isAdmitted: boolean): string {
  return isAdmitted ? 'admitted' : 'denied';
}
