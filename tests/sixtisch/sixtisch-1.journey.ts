import { journey, skipping } from '../../harness/kit/journey.js';
import { namespaceOf, replyText } from '../../harness/kit/netconf.js';
import { sixtisch } from './requirements.js';
import { indexesOf, MODULE, openSixTisch, Pairs, PAIRS } from './tools/pairs.js';

const { module, pair, secret } = sixtisch;

export default journey(
  'SixTisch-1',
  {
    title: 'Add a pair',
    needs: ['netconf'],
    requirements: [module.announced, pair.roundTrip, secret.writeOnly, pair.overwrite],
  },
  async (context) => {
    const { check } = context;
    const model = await openSixTisch(context);
    check(module.announced).equal(model.module?.namespaceInLibrary, namespaceOf(MODULE));

    await skipping(check, [pair.roundTrip, secret.writeOnly, pair.overwrite], async () => {
      const pairs = await Pairs.open(model);
      const written = await pairs.establish();
      const read = (await pairs.list()).find((entry) => entry.number('counter') === written.counter);
      check(pair.roundTrip).equal(indexesOf(read), written.indexes.join(' and '));

      const keys = (await model.visible({ [PAIRS]: {} })).filter(({ name }) => name === 'secKey');
      const readable = keys.filter((key) => key.bytes()?.some((byte) => byte !== 0)).length;
      check(secret.writeOnly).holds(readable === 0, 'no readable secKey', `${readable} in the replies`);

      check(pair.overwrite).observe(
        replyText(await pairs.write({ ...written, keys: [pairs.newKey(), pairs.newKey()] })),
      );
    });
  },
);
