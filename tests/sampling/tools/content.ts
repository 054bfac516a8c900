// The rows about what samples hold.
import { restingOn, type Check, type Checker } from '../../../harness/kit/journey.js';
import { sampling } from '../requirements.js';
import {
  conventionNote,
  CONVENTIONS,
  decode,
  fixedBits,
  meaningOf,
  numberOf,
  type Convention,
  type Decoded,
  type Field,
} from './decoding.js';
import { ETHERNET_BYTES, type Frame } from './frames.js';
import type { Datagram, Sample, Traffic } from './traffic.js';

export const NO_INGRESS = 'the testbed says not where test frames enter (sampling.interface)';

const { matchesFormat, frameLength, ingressPort, action, timestamp } = sampling.stream;
export const CONTENT_ROWS = [matchesFormat, frameLength, ingressPort, action, timestamp];

/** Offsets and lengths may count from the Ethernet header or from the IP header, as long as all samples agree. */
const STARTS = [0, ETHERNET_BYTES];
const CHECK_SEQUENCE = [0, 4];

type Reading = Decoded & { frame: Frame; arrivedAtMs: number };

export function judgeContent(
  check: Checker,
  fields: readonly Field[],
  samples: readonly Sample[],
  { datagrams, settings }: Traffic,
): void {
  const readings = (type: RegExp): Reading[] =>
    samples.flatMap(({ bytes, frame, arrivedAtMs }) =>
      (decode(fields, bytes) ?? [])
        .filter(({ field }) => type.test(field.type ?? ''))
        .map((decoded) => ({ ...decoded, frame, arrivedAtMs })),
    );
  if (!judgeLayout(check, fields, datagrams, readings(/^frame-payload$/))) {
    for (const row of CONTENT_ROWS.slice(1))
      check(row).skip(restingOn(matchesFormat, 'the samples do not match their format'));
    return;
  }
  judgeLengths(check(frameLength), readings(/^frame-length$/));

  const entered = [settings.interface ?? [], settings.layeredInterfaces ?? []].flat();
  if (entered.length === 0 && readings(/^ingress-port$/).length > 0) check(ingressPort).skip(NO_INGRESS);
  else judgePorts(check(ingressPort), readings(/^ingress-port$/), entered);

  const fits = (meaning: string | undefined): boolean =>
    meaning !== undefined && (!settings.forwarded || ['forwarded', 'remarked'].includes(meaning));
  judgeUnderAnyConvention(
    check(action),
    readings(/^action$/),
    settings.forwarded ? 'forwarded or remarked' : 'a value with a mapping',
    (reading, convention) => {
      const meaning = meaningOf(reading, convention);
      return fits(meaning) ? undefined : (meaning ?? `${numberOf(reading.bits, convention)}, which has no mapping`);
    },
  );
  reportTimestamps(check(timestamp), readings(/^timestamp-/));
}

function judgeLayout(
  check: Checker,
  fields: readonly Field[],
  datagrams: readonly Datagram[],
  payloads: readonly Reading[],
): boolean {
  const shortest = 8 * Math.min(...datagrams.map(({ bytes }) => bytes.length));
  const isLongEnough = check(matchesFormat, 'the shortest datagram').holds(
    shortest >= fixedBits(fields),
    `at least ${fixedBits(fields)} bits`,
    `${shortest} bits`,
  );
  const [first] = payloads;
  if (!first) return isLongEnough;
  const offsetOf = ({ bits, frame }: Reading): number => bits.indexOf(frame.markerBits);
  const start = STARTS.find((skipped) =>
    payloads.every((payload) => offsetOf(payload) === 8 * (payload.frame.markerOffset - skipped)),
  );
  const actual = offsetOf(first) < 0 ? 'not in the frame-payload' : `at bit ${offsetOf(first)}`;
  return (
    check(matchesFormat, 'the marker').holds(
      start !== undefined,
      `at bit ${8 * (first.frame.markerOffset - (start ?? 0))} in every sample`,
      actual,
    ) && isLongEnough
  );
}

function judgeLengths(check: Check, all: readonly Reading[]): void {
  const readings = all.filter(({ bits, frame }) => frame.bytes.length + 4 < 2 ** bits.length);
  const differences = STARTS.flatMap((start) => CHECK_SEQUENCE.map((added) => BigInt(added - start)));
  judgeUnderAnyConvention(check, readings, 'the octets sent', (reading, convention) => {
    const differenceOf = ({ bits, frame }: Reading): bigint => numberOf(bits, convention) - BigInt(frame.bytes.length);
    const agrees =
      differences.includes(differenceOf(reading)) && differenceOf(reading) === differenceOf(readings[0] ?? reading);
    return agrees ? undefined : `${numberOf(reading.bits, convention)} for a frame of ${reading.frame.bytes.length}`;
  });
}

function judgePorts(check: Check, readings: readonly Reading[], entered: readonly string[]): void {
  const isMapped = (reading: Reading): boolean =>
    CONVENTIONS.some((convention) => meaningOf(reading, convention) !== undefined);
  const [first] = readings;
  if (first && !readings.some(isMapped)) return check.observe(`the value 0b${first.bits} has no mapping`);
  // A subinterface is layered above its parent.
  const isEntered = (name: string): boolean =>
    entered.some((own) => [name, name.replace(/\.\d+$/, '')].includes(own) || own.startsWith(`${name}.`));
  judgeUnderAnyConvention(check, readings.filter(isMapped), entered.join(' or '), (reading, convention) => {
    const name = meaningOf(reading, convention) ?? 'no mapping';
    return isEntered(name) ? undefined : name;
  });
}

/** `flawOf` returns what is wrong with one value. One convention has to fit every sample. */
function judgeUnderAnyConvention(
  check: Check,
  readings: readonly Reading[],
  expected: string,
  flawOf: (reading: Reading, convention: Convention) => string | undefined,
): void {
  if (readings.length === 0) return check.doesNotApply('the format has no such field that could be judged');
  const flaws = CONVENTIONS.map((convention) =>
    readings.map((reading) => flawOf(reading, convention)).find((flaw) => flaw !== undefined),
  );
  const fitting = CONVENTIONS[flaws.indexOf(undefined)];
  check.holds(fitting !== undefined, expected, fitting ? expected + conventionNote(fitting) : (flaws[0] ?? ''));
}

function reportTimestamps(check: Check, readings: readonly Reading[]): void {
  const [first, last] = [readings[0], readings.at(-1)];
  if (!first || !last) return check.doesNotApply('the format has no timestamp');
  const { type = '', epoch = 'not advertised' } = first.field;
  const unitMs = type.endsWith('msec') ? 1 : type.endsWith('usec') ? 1e-3 : 1e-6;
  const order = { isLittleEndian: false };
  const gap = BigInt.asUintN(first.bits.length, numberOf(last.bits, order) - numberOf(first.bits, order));
  const gaps = `${(Number(gap) * unitMs).toFixed(1)} ms by their stamps, and ${(last.arrivedAtMs - first.arrivedAtMs).toFixed(1)} ms by their arrival`;
  check.observe(
    `the epoch is ${epoch}; it wraps every ${(2 ** first.bits.length * unitMs).toPrecision(3)} ms; the samples span ${gaps}`,
  );
}
