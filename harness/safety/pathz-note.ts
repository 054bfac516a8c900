// What a test policy was built on, spelled out in the ids of a few rules: a pathz policy has no other place for text.
import type { StoredPolicy } from '../dut/policies.js';
import { TEST_NAMES } from '../dut/test-names.js';

export interface PathzNote {
  /** Begins the id of each rule, and the name of each group, that was added. */
  tag: string;
  /** The labels of the policy underneath. */
  basis: Pick<StoredPolicy, 'version' | 'createdOn'> | 'none';
}

/** Keeps an id within 32 characters, unless the version is very long. */
const PIECES = /.{1,13}/g;
const NOTE_ID = /^(gnsi-[0-9a-f]+)-(\d+)of(\d+)-(.+)$/;

/** Only letters, digits, `-` and `_`. */
export function noteIds({ tag, basis }: PathzNote): string[] {
  const text = basis === 'none' ? basis : `${basis.createdOn}-${escaped(basis.version)}`;
  return [...text.matchAll(PIECES)].map(([piece], index, all) => `${tag}-${index + 1}of${all.length}-${piece}`);
}

/** Undefined unless the ids, in any order, hold one whole note. */
export function noteIn(ids: readonly string[]): PathzNote | undefined {
  const pieces = ids
    .map((id) => NOTE_ID.exec(id) ?? [])
    .map(([, tag = '', place, count, text]) => ({ tag, place: Number(place), count: Number(count), text }))
    .filter(({ tag }) => TEST_NAMES.entry.matches(tag))
    .sort((a, b) => a.place - b.place);
  const tag = pieces[0]?.tag;
  const isWhole = pieces.every(
    (piece, index) => piece.tag === tag && piece.place === index + 1 && piece.count === pieces.length,
  );
  if (tag === undefined || !isWhole) return undefined;
  const text = pieces.map((piece) => piece.text).join('');
  if (text === 'none') return { tag, basis: text };
  const [, createdOn, version = ''] = /^(\d+)-(.*)$/.exec(text) ?? [];
  return createdOn === undefined ? undefined : { tag, basis: { createdOn, version: unescaped(version) } };
}

function escaped(text: string): string {
  const bytes = Buffer.from(text).toString('latin1');
  return bytes.replace(/[^A-Za-z0-9-]/g, (byte) => `_${byte.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

function unescaped(text: string): string {
  const bytes = text.replace(/_([0-9a-f]{2})/g, (_escape, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return Buffer.from(bytes, 'latin1').toString();
}
