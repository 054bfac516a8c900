import { journey } from '../../harness/kit/journey.js';
import { replyText, type Refusal } from '../../harness/kit/netconf.js';
import { sixtisch } from './requirements.js';
import { countersOf, openSixTisch, Pairs } from './tools/pairs.js';

const { capacity, index, retention } = sixtisch;

export default journey(
  'SixTisch-2',
  {
    title: 'Roll through pairs',
    needs: ['netconf'],
    allow: ['network-keys'],
    requirements: [capacity.threePairs, index.sparse, retention.pruning],
  },
  async (context) => {
    const { check } = context;
    const pairs = await Pairs.open(await openSixTisch(context));
    const listed = async (): Promise<number[]> => countersOf(await pairs.list());
    const added = [(await pairs.establish()).counter];
    let refusal: Refusal | undefined;
    while (!refusal && added.length < 3) {
      const pair = await pairs.baseline();
      refusal = await pairs.write(pair);
      if (!refusal) added.push(pair.counter);
    }

    const counters = await listed();
    const discards = pairs.found.some((counter) => !counters.includes(counter));
    if (refusal && pairs.found.length > 0 && !discards)
      check(capacity.threePairs).skip('the list was not empty, and the device discards no pairs');
    else if (refusal)
      check(capacity.threePairs).holds(
        false,
        'three pairs are accepted',
        `pair ${added.length + 1} is ${replyText(refusal)}`,
      );
    else
      check(capacity.threePairs).holds(
        added.slice(1).every((counter) => counters.includes(counter)),
        `${added.slice(1).join(' and ')} are listed`,
        counters.join(', '),
      );
    if (refusal) {
      for (const row of [index.sparse, retention.pruning]) check(row).skip('the device takes no further pair');
      return;
    }

    await pairs.establish();
    const control = await pairs.offer(() => ({}));
    if (control.refusal)
      check(index.sparse).skip(`a pair with the next free indexes is ${replyText(control.refusal)} too`);
    else
      check(index.sparse).equal(
        replyText(await pairs.write({ ...(await pairs.baseline()), indexes: [253, 254] })),
        'accepted',
      );
    check(retention.pruning).observe(`from ${added[0] ?? 0} on, it lists ${(await listed()).join(', ')}`);
  },
);
