import { journey, NotTried, restingOn } from '../../harness/kit/journey.js';
import { inModule, Refusal, replyText, type Xml } from '../../harness/kit/netconf.js';
import { sixtisch } from './requirements.js';
import { countersOf, EVERYTHING, MODULE, openSixTisch, Pairs } from './tools/pairs.js';

const { install } = sixtisch;

export default journey(
  'SixTisch-4',
  {
    title: 'Install a key',
    needs: ['netconf'],
    allow: ['network-keys'],
    requirements: [install.accepted, install.effect, install.keyNotEchoed],
  },
  async (context) => {
    const { check, changes } = context;
    const model = await openSixTisch(context);
    const pairs = await Pairs.open(model);
    const installNextKey = (): Promise<Xml | Refusal> => model.rpc(inModule(MODULE, { installNextKey: {} }));
    changes.anticipate({
      kind: 'network-keys',
      description: "a test key may be the node's current 6TiSCH key",
    });
    await pairs.willWriteNewKey()();
    check(install.effect, 'without a newKey').observe(replyText(await installNextKey()));

    const newKey = pairs.newKey();
    const places = async (): Promise<string> =>
      [
        ...new Set(
          (await model.visible(EVERYTHING)).flatMap((node) => (node.bytes()?.includes(newKey) ? node.name : [])),
        ),
      ].join(', ') || 'nowhere';
    await model.establish('a newKey of 16 bytes', { newKey });
    check(install.effect, 'the newKey before installation').observe(
      `it shows ${(await places()).replace(/^(?!nowhere)/, 'in ')}`,
    );

    const reply = await installNextKey();
    if (reply instanceof Refusal && reply.isInconclusive) throw new NotTried(`installNextKey was ${replyText(reply)}`);
    const isOk = !(reply instanceof Refusal) && reply.children.some(({ name }) => name === 'ok');
    if (
      !check(install.accepted).holds(
        isOk,
        'ok',
        isOk ? 'ok' : replyText(reply).replace('accepted', 'a reply without ok'),
      )
    )
      throw restingOn(install.accepted, 'no key was installed');

    check(install.keyNotEchoed).equal(await places(), 'nowhere');
    const counters = countersOf(await pairs.list()).join(', ') || 'none';
    check(install.effect, 'the pairs').observe(`before: ${pairs.found.join(', ') || 'none'}; after: ${counters}`);
  },
);
