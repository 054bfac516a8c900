// Commands and requests just below, at and just above the size at which the device was seen to cut.
import { create, toBinary } from '@bufbuild/protobuf';
import type { HarmlessCall } from '../../../harness/kit/grpc.js';
import { stepsOf } from '../rules/actions.js';
import { extentOf, MARKERS, payloadOf } from '../tools/payloads.js';
import { isFlagged, lineOf, plainLine } from '../tools/records.js';
import type { Volley } from '../tools/rpc-visits.js';
import { getNaming } from '../tools/sample-calls.js';
import type { Trail } from '../tools/trail.js';

/** Each has a letter of its own, so that one that is cut does not look like a shorter one. */
const EDGES = [
  { name: 'one below', offset: -1, letter: 'a' },
  { name: 'just', offset: 0, letter: 'b' },
  { name: 'one above', offset: 1, letter: 'c' },
];

/** `template` has `{text}` in it. */
export function linesAtLimit(trails: readonly Trail[], template: string): string[] {
  const cut = stepsOf(trails, 'command')[0]?.records.find(isFlagged);
  const room = cut ? lineOf(cut).length - plainLine(template.replace('{text}', 'x')).length + 1 : 0;
  return room > 1 ? EDGES.map(({ offset, letter }) => template.replace('{text}', letter.repeat(room + offset))) : [];
}

export function callsAtLimit(trails: readonly Trail[]): Volley[] {
  const payloads = stepsOf(trails, 'rpc').flatMap(({ action, records }) =>
    records.flatMap((record) => payloadOf(record, action.call) ?? []),
  );
  const limit = payloads.find((payload) => extentOf(payload) === 'cut')?.bytes.length ?? 0;
  return EDGES.flatMap(({ name, offset, letter }): Volley[] => {
    const call = getOfSize(limit + offset, letter);
    return call ? [[{ call, note: `${name} the ${limit} bytes at which a larger one was cut` }]] : [];
  });
}

function getOfSize(bytes: number, letter: string): HarmlessCall | undefined {
  const padded = (length: number): HarmlessCall => getNaming([MARKERS[0], letter.repeat(length), MARKERS[1]]);
  const sizeOf = ({ method, request }: HarmlessCall): number =>
    toBinary(method.input, create(method.input, request)).length;
  let length = bytes - sizeOf(padded(1)) + 1;
  // The prefixes that give lengths grow with it.
  while (length > 0 && sizeOf(padded(length)) > bytes) length -= 1;
  return length > 0 ? padded(length) : undefined;
}
