import { createHmac, randomBytes } from 'node:crypto';
import type { Dut } from '../dut/dut.js';
import type { ChangeKind } from '../safety/change-kinds.js';

/** One setting of a device. */
export interface Fact {
  /** Such as "account" and "alice". All the facts of a named thing come and go with it. */
  thing: string;
  name?: string;
  aspect?: string;
  /** It is compared and searched for test names, and never reported. */
  value: string;
  shown: string;
  /** For gNMI data: as `settingPath` gives it. */
  path?: string;
  /** The changes that can alter it. */
  kinds?: readonly ChangeKind[];
  /** This run is known to have put the value there, though it bears no test name. */
  isOurs?: boolean;
  /** Its value never tells who set it. */
  isAnonymous?: boolean;
}

/** A part of a device that is read at one go. */
export interface Source {
  name: string;
  /** Sources of one lane are read in turn, and no longer once one has met silence or a refused login. */
  lane: string;
  /** Every device has such a thing, so one that shows nothing keeps it elsewhere. */
  isNeverEmpty?: boolean;
  /** The changes that only this source would show. */
  witnesses?: readonly ChangeKind[];
  read(dut: Dut): Promise<Fact[]>;
}

/** It is never stored, so no guess at a weak secret can be tried against a digest. */
const DIGEST_KEY = randomBytes(32);

/** Equal for equal texts, within one run. */
export function digestOf(text: string): string {
  return `digest ${createHmac('sha256', DIGEST_KEY).update(text).digest('hex').slice(0, 12)}`;
}
