import { DAY, SECOND } from '../../harness/kit/basics.js';
import type { Tree } from '../../harness/kit/gnmi.js';
import { answerText } from '../../harness/kit/grpc.js';
import { journey, shown, skipping } from '../../harness/kit/journey.js';
import { awaitLeaf } from '../common/labels.js';
import { keychain } from './requirements.js';
import { agree, compareKeys, Keychain, type Comparison } from './tools/keychain.js';

const { lifetime } = keychain;

export default journey(
  'Keychain-4',
  {
    title: 'Lifetimes',
    needs: ['keychain'],
    requirements: [lifetime.defaultSymmetric, lifetime.asymmetric, lifetime.unusual],
  },
  async (context) => {
    const { dut, check } = context;
    const chain = await Keychain.establish(context);
    await skipping(check, [lifetime.defaultSymmetric], async () => {
      const leaf = await awaitLeaf(dut, `${chain.keyPath(0)}/send-lifetime/state/send-and-receive`, 'true');
      check(lifetime.defaultSymmetric).on(leaf).equal(leaf.value, 'true');
    });

    const receiving = {
      'receive-lifetime': {
        config: { 'start-time': `${chain.start - 3600n * SECOND}`, 'end-time': `${chain.start + 12n * DAY}` },
      },
    };
    const keys = [{ ...chain.key(0, {}, { 'send-and-receive': false }), ...receiving }];
    const refusal = await chain.replace(keys);
    const own = (tree: Tree | undefined): Comparison[] =>
      compareKeys(tree, keys, 'state').filter(({ path }) => path.includes('receive'));
    if (refusal) check(lifetime.asymmetric).holds(true, 'refused, or shown in state', answerText(refusal));
    else
      await skipping(check, [lifetime.asymmetric], async () => {
        for (const { subject, path, written, read } of own(await chain.state((tree) => agree(own(tree)))))
          check(lifetime.asymmetric, subject)
            .on({ path }, { path: path.replace('/state/', '/config/') })
            .equal(read, written);
      });

    const unusual = {
      'an end-time before the start-time': chain.key(0, {}, { 'end-time': `${chain.start - 3600n * SECOND}` }),
      'a time that is not a whole second': chain.key(0, {}, { 'start-time': `${chain.start + 123_456_789n}` }),
      'a receive lifetime while send-and-receive is true': {
        ...chain.key(0, {}, { 'send-and-receive': true }),
        ...receiving,
      },
    };
    for (const [subject, key] of Object.entries(unusual)) {
      const answer = await chain.replace([key]);
      const changed = answer
        ? []
        : compareKeys(await chain.config(), [key], 'config').filter(({ written, read }) => written !== read);
      check(lifetime.unusual, subject).observe(
        [answerText(answer), ...changed.map((one) => `${one.subject} reads as ${shown(one.read)}`)].join('; '),
      );
    }
  },
);
