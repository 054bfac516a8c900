import { journey } from '../../harness/kit/journey.js';
import { replyText, YANG } from '../../harness/kit/netconf.js';
import type { Offer } from '../../harness/kit/ssh.js';
import { ssh } from './requirements.js';
import { algorithmValue, listText, offered, usable, type Kind, type Lists } from './tools/algorithms.js';
import { Endpoint, pickLists } from './tools/endpoint.js';
import { judgeRoundTrip } from './tools/round-trip.js';

const { kexinit, params } = ssh;

const ORDERED = ['key-exchange', 'encryption', 'mac'] as const;

export default journey(
  'SSH-2',
  {
    title: 'Change the preference',
    needs: ['netconf'],
    requirements: [params.roundTrip, params.insert, kexinit.order, kexinit.hostKeyOrder],
  },
  async (context) => {
    const { check } = context;
    const { endpoint, unconfigured } = await Endpoint.open(context);
    const lists = { ...pickLists(unconfigured, false), 'host-key': usable(unconfigured, 'host-key') };
    const reversed = Object.fromEntries(Object.entries(lists).map(([kind, names]) => [kind, names.toReversed()]));
    await judgeOrder(endpoint, lists, 'at first');
    const offer = await judgeOrder(endpoint, reversed, 'reversed');
    check(kexinit.order).otherwiseSkip('the device offers too few registered algorithms to order them');
    check(kexinit.hostKeyOrder).observe(
      `host-key-alg is ${listText(reversed['host-key'] ?? [])}, and the offer ${listText(offer.hostKey)}`,
    );

    const kind = ORDERED.find((candidate) => usable(unconfigured, candidate).length > 2) ?? 'encryption';
    const names = usable(unconfigured, kind);
    const moved = names.at(-1);
    if (!moved || names.length < 2)
      return check(params.insert).skip('the device offers too few registered algorithms to move one');
    await endpoint.establish({ [kind]: names });
    const before = (await endpoint.configured())[kind];
    const entry = { ...algorithmValue(endpoint.common, kind, moved), '@xmlns:yang': YANG, '@yang:insert': 'first' };
    const refusal = await endpoint.editParameters({ [kind]: { [`${kind}-alg`]: entry } });
    if (refusal) return check(params.insert).skip(`the merge was ${replyText(refusal)}`);
    check(params.insert).equal(
      listText((await endpoint.configured())[kind]),
      listText([moved, ...before.filter((name) => name !== moved)]),
    );
  },
);

async function judgeOrder(endpoint: Endpoint, lists: Lists, when: string): Promise<Offer> {
  await endpoint.establish(lists);
  await judgeRoundTrip(endpoint, lists, when);
  // Whether all of them and no others are offered is for SSH-1.
  const orders = (offer: Offer): { kind: Kind; expected: string; actual: string }[] =>
    ORDERED.flatMap((kind) =>
      offered(offer, kind).flatMap((names) => {
        const common = lists[kind]?.filter((name) => names.includes(name)) ?? [];
        return common.length < 2
          ? []
          : { kind, expected: listText(common), actual: listText(names.filter((name) => common.includes(name))) };
      }),
    );
  const offer = await endpoint.offer((candidate) =>
    orders(candidate).every(({ expected, actual }) => expected === actual),
  );
  for (const { kind, expected, actual } of orders(offer))
    endpoint.model.check(kexinit.order, `${kind}, ${when}`).equal(actual, expected);
  return offer;
}
