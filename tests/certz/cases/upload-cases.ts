// The shapes that a rotation can have. Each is a list of uploads on one stream, and each upload a list of entities.
import type { Slot } from '../tools/editions.js';

/** `next` stands for the edition that the rotation is to end with, and `other` for one that it replaces again. */
export interface Upload {
  slots: Slot[];
  edition: 'next' | 'other';
}

const next = (...slots: Slot[]): Upload => ({ slots, edition: 'next' });
const other = (...slots: Slot[]): Upload => ({ slots, edition: 'other' });

/** The order in which the proto lists them. */
export const IN_ONE_UPLOAD = [next('certificate', 'bundle', 'crls')];

/** With the one above, each entity comes first, in the middle and last, and before and after each other. */
export const OTHER_ORDERS: Upload[][] = [
  [next('bundle', 'crls', 'certificate')],
  [next('crls', 'certificate', 'bundle')],
];

/** A bundle never comes without its CRLs, since some devices take no CA that has none. */
export const SEVERAL_UPLOADS: Upload[][] = [
  [next('certificate'), other('bundle', 'crls'), next('bundle', 'crls')],
  [other('certificate', 'bundle', 'crls'), next('bundle', 'crls'), next('certificate')],
];

/** Abandoned in each of the four ways. A rollback to the state before any of its later uploads shows. */
export const ABANDONED = [other('certificate', 'bundle', 'crls'), next('crls'), next('certificate')];

/** Each of these is abandoned in one way, and in turn. */
export const ABANDONED_PARTS: Upload[][] = [
  [next('crls')],
  [next('certificate')],
  [next('bundle', 'crls')],
  IN_ONE_UPLOAD,
];

export function describeUploads(uploads: readonly Upload[]): string {
  return uploads.map(({ slots }) => `[${slots.join(', ')}]`).join(' then ');
}
