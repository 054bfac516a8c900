// The version and time that every gNSI upload carries, and their echo in telemetry.
import { randomInt } from 'node:crypto';
import { Deadline, SECOND } from '../../harness/kit/basics.js';
import type { Dut } from '../../harness/kit/device.js';
import type { Reading } from '../../harness/kit/gnmi.js';
import { shown, type Checker, type Requirement } from '../../harness/kit/journey.js';
import { uniqueVersion } from '../../harness/kit/ssh.js';
import { isAbsent, isNeverServed, NOT_REPORTED, noteIfAbsent, sight, type Sighting } from './leaves.js';

export interface Labels {
  version: string;
  /** Seconds since the epoch. */
  createdOn: bigint;
}

const YEAR_SECONDS = 365 * 86_400;

/** The time lies well in the past, so that the device's own clock cannot pass for it. */
export function newLabels(): Labels {
  return {
    version: uniqueVersion(),
    createdOn: BigInt(Math.floor(Date.now() / 1000) - YEAR_SECONDS - randomInt(YEAR_SECONDS)),
  };
}

export function leafName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** The share of `deadlines.settle` that a leaf gets to appear in, once it has let a whole one pass. */
const SECOND_CHANCE = 1 / 15;

async function awaitSighting(dut: Dut, path: string, values: readonly (string | undefined)[]): Promise<Sighting> {
  const chance = isNeverServed(dut, path) ? new Deadline(dut.deadlines.settle * SECOND_CHANCE) : undefined;
  const sighting = await dut.eventually(
    () => sight(dut, path),
    ({ value, unread }) =>
      values.includes(value) || unread !== undefined || (value === undefined && chance?.hasPassed === true),
  );
  if (!values.includes(undefined)) noteIfAbsent(dut, sighting);
  return sighting;
}

/** Waits for a leaf to have one of these values. Returns the last reading, and throws a skip if there can be none. */
export async function awaitLeaf(dut: Dut, path: string, ...values: (string | undefined)[]): Promise<Reading<string>> {
  const sighting = await awaitSighting(dut, path, values);
  if (sighting.unread) throw sighting.unread;
  return sighting;
}

/** What a leaf should show, and what it came to show. */
export interface Echo {
  reading: Sighting;
  expected: string;
  isRight: boolean;
  unit?: 'seconds' | 'nanoseconds';
}

export async function echoOf(dut: Dut, path: string, expected: string | undefined): Promise<Echo> {
  const reading = await awaitSighting(dut, path, [expected]);
  return { reading, expected: shown(expected), isRight: !reading.unread && reading.value === expected };
}

/** The protos have a time echoed in seconds, and YANG types it as nanoseconds, so both are right. */
export async function timeEchoOf(dut: Dut, path: string, seconds: bigint): Promise<Echo> {
  const units = new Map<string, Echo['unit']>([
    [`${seconds}`, 'seconds'],
    [`${seconds * SECOND}`, 'nanoseconds'],
  ]);
  const reading = await awaitSighting(dut, path, [...units.keys()]);
  const unit = units.get(reading.value ?? '');
  return { reading, expected: [...units.keys()].join(' or '), isRight: unit !== undefined, unit };
}

/** `prefix` is the path of the two leaves without their endings `version` and `created-on`. */
export function labelEchoes(dut: Dut, prefix: string, { version, createdOn }: Labels): Promise<[Echo, Echo]> {
  return Promise.all([echoOf(dut, `${prefix}version`, version), timeEchoOf(dut, `${prefix}created-on`, createdOn)]);
}

export function judgeEcho(check: Checker, row: Requirement, { reading, expected, isRight, unit }: Echo): void {
  if (reading.unread) return check(row, leafName(reading.path)).skip(reading.unread);
  check(row, leafName(reading.path))
    .on(reading)
    .holds(isRight, expected, shown(reading.value) + (unit ? `, in ${unit}` : ''));
}

/** For models that no source makes compulsory: a wrong value is judged, and a missing one is not. */
export function judgeEchoIfReported(check: Checker, row: Requirement, echo: Echo): void {
  if (isAbsent(echo.reading)) check(row, leafName(echo.reading.path)).doesNotApply(NOT_REPORTED);
  else judgeEcho(check, row, echo);
}
