// Cells of tables about what a device answers.
import { status } from '@grpc/grpc-js';
import { answerText, RpcError, statusName } from '../../../harness/kit/grpc.js';
import type { TableCell } from '../../common/table.js';

/** For what `orRefusal` returned, where the same RPC has been seen to work. Without `code`, any but OK will do. */
export function rejectionCell(name: string, answer: unknown, code?: status): TableCell {
  const held = answer instanceof RpcError && (code === undefined ? answer.code !== status.OK : answer.code === code);
  return { name, held, expected: code === undefined ? 'rejected' : statusName(code), actual: answerText(answer) };
}

export const POSITIONS = ['first', 'middle', 'last'] as const;

/** Puts one item among others. */
export function placed<T>(item: T, position: (typeof POSITIONS)[number], others: readonly T[]): T[] {
  return others.toSpliced({ first: 0, middle: 1, last: others.length }[position], 0, item);
}
