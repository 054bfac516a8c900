import { journey } from '../../harness/kit/journey.js';
import { replyText } from '../../harness/kit/netconf.js';
import { tryCipher, type Offer } from '../../harness/kit/ssh.js';
import { ssh } from './requirements.js';
import { KINDS, listText, offered, type Kind } from './tools/algorithms.js';
import { Endpoint, pickLists } from './tools/endpoint.js';
import { judgeRoundTrip } from './tools/round-trip.js';

const { kexinit, negotiation, params } = ssh;

const ROWS = {
  'host-key': kexinit.hostKey,
  'key-exchange': kexinit.keyExchange,
  encryption: kexinit.encryption,
  mac: kexinit.mac,
};

export default journey(
  'SSH-1',
  {
    title: 'Restrict the algorithms',
    needs: ['netconf'],
    requirements: [
      params.roundTrip,
      kexinit.keyExchange,
      kexinit.encryption,
      kexinit.mac,
      kexinit.hostKey,
      kexinit.unconfigured,
      negotiation.noCommon,
    ],
  },
  async (context) => {
    const { check } = context;
    const { endpoint, unconfigured } = await Endpoint.open(context);
    const lists = pickLists(unconfigured, true);
    await endpoint.establish(lists);
    await judgeRoundTrip(endpoint, lists, 'restricted');

    const fits = (offer: Offer, kind: Kind): boolean =>
      offered(offer, kind).every((names) => {
        const configured = lists[kind] ?? names;
        // An algorithm for which the endpoint has no key may be missing.
        return (
          names.every((name) => configured.includes(name)) &&
          (kind === 'host-key' || configured.every((name) => names.includes(name)))
        );
      });
    const offer = await endpoint.offer((candidate) => KINDS.every((kind) => fits(candidate, kind)));
    for (const kind of KINDS) {
      const configured = lists[kind];
      if (!configured) check(ROWS[kind]).skip('the device offers too few registered algorithms to leave one out');
      else if (kind === 'mac' && !lists.encryption)
        check(ROWS[kind]).skip('the ciphers could not be kept to those that use a MAC');
      else
        check(ROWS[kind]).holds(
          fits(offer, kind),
          listText(configured),
          [...new Set(offered(offer, kind).map(listText))].join('; '),
        );
    }
    await judgeExcludedCipher(endpoint, lists.encryption, unconfigured);

    const describe = (one: Offer): string =>
      KINDS.map((kind) => `${kind}: ${listText(offered(one, kind)[0] ?? [])}`).join('; ');
    check(kexinit.unconfigured, 'at first').observe(describe(unconfigured));
    const refusal = await endpoint.configure({});
    const after = refusal
      ? replyText(refusal)
      : describe(await endpoint.offer((candidate) => describe(candidate) === describe(unconfigured)));
    check(kexinit.unconfigured, 'emptied again').observe(after === describe(unconfigured) ? 'the same' : after);
  },
);

async function judgeExcludedCipher(
  { address, model }: Endpoint,
  configured: string[] | undefined,
  unconfigured: Offer,
): Promise<void> {
  const check = model.check(negotiation.noCommon);
  const [allowed] = configured ?? [];
  const excluded = unconfigured.encryption[0].find((name) => !configured?.includes(name));
  if (!allowed || !excluded) return check.skip('no cipher could be excluded');
  if ((await tryCipher(address, allowed, model.dut)) !== 'goes on')
    return check.skip('the key exchange does not go on with a configured cipher either');
  const outcome = await tryCipher(address, excluded, model.dut);
  if (outcome === 'stalls')
    return check.cannotJudge(`timed out: with ${excluded} the key exchange neither ends nor goes on`);
  if (!outcome) return check.skip('the suite knows none of the key exchange methods on offer');
  check.equal(`with ${excluded} it ${outcome}`, `with ${excluded} it ends`);
}
