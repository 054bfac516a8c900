// The sequences that are drawn for any gNSI rotation.
import type { Arbitrary } from 'fast-check';
import type { Abandonment } from '../../harness/kit/grpc.js';
import { oneOf, someOf, type Cases, type FastCheck } from './generated.js';

/** 'earlier' is one that was sent before in the sequence, and is not the finalized one. */
export type Versioning = 'new' | 'finalized' | 'earlier';

export interface Upload {
  /** An intruder comes on a second stream. */
  kind: 'valid' | 'invalid' | 'intruder';
  /** Chooses among the service's ways to fill a request, such as a certificate, a trust bundle or both. */
  choice: number;
  version: Versioning;
  isForced: boolean;
}

/** One stream. A rejection ends it early. */
export interface Stream {
  /** Its place in the sequence as that was drawn. */
  turn: number;
  uploads: Upload[];
  ending: Abandonment | 'finalize';
}

type Manner = Omit<Upload, 'choice'>;

const PLAIN: Manner = { kind: 'valid', version: 'new', isForced: false };
const REUSED: Manner = { ...PLAIN, version: 'finalized' };
const FORCED: Manner = { ...REUSED, isForced: true };
const INVALID: Manner = { ...PLAIN, kind: 'invalid' };
const INTRUDER: Manner = { ...PLAIN, kind: 'intruder' };

// A sequence is dealt from shuffled decks. So it has every card whatever the seed, which decides what meets what.

/** Beside these streams there is one whose only upload reuses the version. An upload as an ending is to be rejected. */
const ENDINGS = ['finalize', 'finalize', 'cancel', 'half-close', 'disconnect', REUSED, INVALID] as const;
const FIRST: Manner[] = [
  PLAIN,
  PLAIN,
  FORCED,
  FORCED,
  FORCED,
  { ...PLAIN, isForced: true },
  { ...FORCED, version: 'earlier' },
];
const FURTHER: (Manner | undefined)[] = [PLAIN, FORCED, INTRUDER, INTRUDER, undefined, undefined, undefined];

/** Each service has one, two or three ways to fill a request. */
const CHOICES = [0, 1, 2, 3, 4, 5];
/** Only shrinking leaves a card out. */
const NEVER = Number.MAX_SAFE_INTEGER;

/** Each closes with a plain rotation, so that what it leaves behind shows in it and not in the next. */
export function sequences(canFinalize: boolean): Cases<Stream[]> {
  const endings = ENDINGS.filter((ending) => canFinalize || ending !== 'finalize');
  return {
    count: 1,
    arbitrary(fc) {
      const shuffled = <T>(deck: readonly T[]): Arbitrary<T[]> =>
        fc.noShrink(fc.shuffledSubarray([...deck], { minLength: deck.length }));
      const decks = fc.tuple(
        shuffled(endings),
        shuffled(FIRST),
        shuffled(FURTHER),
        fc.noShrink(fc.nat(endings.length)),
      );
      return decks.chain(([order, first, further, place]) => {
        const streams = order.map((ending, index) => streamOf(fc, first[index], further[index], ending));
        const closing = streamOf(fc, PLAIN, undefined, canFinalize ? 'finalize' : 'cancel');
        const all = [...streams.toSpliced(place, 0, streamOf(fc, undefined, undefined, REUSED)), closing];
        return someOf(
          fc,
          all.map((stream, turn) => stream.map((drawn) => ({ turn, ...drawn }))),
          NEVER,
        );
      });
    },
  };
}

function streamOf(
  fc: FastCheck,
  first: Manner | undefined,
  further: Manner | undefined,
  ending: (typeof ENDINGS)[number],
): Arbitrary<Omit<Stream, 'turn'>> {
  const uploads = [first, further, typeof ending === 'string' ? undefined : ending].flatMap((manner) =>
    manner
      ? fc
          .tuple(fc.option(fc.constant(manner), { nil: PLAIN, freq: NEVER }), oneOf(fc, CHOICES))
          .map(([dealt, choice]) => ({ ...dealt, choice }))
      : [],
  );
  return someOf(fc, uploads, NEVER).map((kept) => ({
    // An intruder needs a rotation to intrude on.
    uploads: kept[0]?.kind === 'intruder' ? kept.slice(1) : kept,
    ending: typeof ending === 'string' ? ending : 'cancel',
  }));
}
