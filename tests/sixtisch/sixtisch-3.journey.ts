import { journey, NotTried, type Requirement } from '../../harness/kit/journey.js';
import { operation, replyText } from '../../harness/kit/netconf.js';
import { expectRefused, expectTag } from '../common/yang-model.js';
import { sixtisch } from './requirements.js';
import { openSixTisch, Pairs, PAIRS } from './tools/pairs.js';

const { counter, error, index, key, value } = sixtisch;

type Change = Parameters<Pairs['offer']>[0];

export default journey(
  'SixTisch-3',
  {
    title: 'Refuse bad pairs',
    needs: ['netconf'],
    allow: ['network-keys'],
    requirements: [value.invalidRefused, error.tags, index.zero, index.pairing, key.length, counter.sequence],
  },
  async (context) => {
    const { check } = context;
    const pairs = await Pairs.open(await openSixTisch(context));
    const first = await pairs.establish();
    const control = await pairs.offer(() => ({}));
    if (control.refusal) throw new NotTried(`a second pair is ${replyText(control.refusal)}`);

    const invalid: [subject: string, Change, tag?: string][] = [
      ['counter 257', () => ({ counter: 257 }), 'invalid-value'],
      ['no counter', () => ({ counter: undefined }), 'missing-element'],
      ['secKeyIndex 256', ({ indexes }) => ({ indexes: indexes.with(1, 256) }), 'invalid-value'],
      ['a secKey that is not base64', ({ keys }) => ({ keys: keys.with(0, '!not*base64!') })],
    ];
    for (const [subject, change, tag] of invalid) {
      const { refusal, isStored } = await pairs.offer(change);
      expectRefused(check(value.invalidRefused, subject), refusal, isStored);
      if (tag) expectTag(check(error.tags, subject), refusal, tag);
    }
    const deletion = await pairs.model.edit({ [PAIRS]: { ...operation('delete'), counter: first.counter + 2 } });
    check(error.tags, 'deleting a counter that was never used').holds(
      deletion?.tags.includes('data-missing') === true,
      'data-missing',
      replyText(deletion),
    );

    const zero = await pairs.offer(({ indexes }) => ({ indexes: indexes.with(0, 0) }));
    expectRefused(check(index.zero), zero.refusal, zero.isStored);

    const open: [Requirement, subject: string, Change][] = [
      [index.pairing, 'an even K1 index', ({ indexes }) => ({ indexes: indexes.map((one) => one + 1) })],
      [
        index.pairing,
        'a K2 index other than K1 plus one',
        ({ indexes }) => ({ indexes: indexes.map((one, half) => one + 2 * half) }),
      ],
      [index.pairing, 'index 255', ({ indexes }) => ({ indexes: indexes.with(0, 255) })],
      [index.pairing, 'the indexes of another pair', () => ({ indexes: first.indexes })],
      ...[0, 5, 32].map((bytes): [Requirement, string, Change] => [
        key.length,
        `${bytes} bytes`,
        () => ({ keys: [pairs.newKey(bytes), pairs.newKey(bytes)] }),
      ]),
      [key.length, 'only one key', ({ keys }) => ({ keys: keys.slice(0, 1) })],
      [counter.sequence, 'a counter that skips a value', (baseline) => ({ counter: baseline.counter + 1 })],
    ];
    for (const [row, subject, change] of open)
      check(row, subject).observe(replyText((await pairs.offer(change)).refusal));
    const lower = Array.from({ length: first.counter }, (_, below) => below).findLast(
      (below) => !pairs.found.includes(below),
    );
    if (lower !== undefined)
      check(counter.sequence, 'a counter below the highest').observe(
        replyText((await pairs.offer(() => ({ counter: lower }))).refusal),
      );
  },
);
