import { journey, messageOf, NotApplicable } from '../../harness/kit/journey.js';
import { replyText } from '../../harness/kit/netconf.js';
import type { Offer } from '../../harness/kit/ssh.js';
import { expectRefused, expectTag, type YangModel } from '../common/yang-model.js';
import { ssh } from './requirements.js';
import { familyOf, isDraft, KINDS, listText, usable, type Kind, type Lists } from './tools/algorithms.js';
import { Endpoint } from './tools/endpoint.js';

const { discovery, params } = ssh;

export default journey(
  'SSH-3',
  {
    title: 'Discovery and bad names',
    needs: ['netconf'],
    requirements: [discovery.coversOffer, params.invalidName, params.unsupported],
  },
  async (context) => {
    const { check } = context;
    const { endpoint, unconfigured } = await Endpoint.open(context);
    for (const kind of KINDS) {
      const supported = await supportedNames(endpoint.common, kind);
      const missing = usable(unconfigured, kind).filter((name) => !supported.includes(name));
      if (supported.length > 0)
        check(discovery.coversOffer, kind).holds(
          missing.length === 0,
          'all that is offered',
          `it lacks ${listText(missing)}`,
        );
    }
    check(discovery.coversOffer).otherwiseSkip(new NotApplicable('the device publishes no supported algorithms'));

    const control = usable(unconfigured, 'encryption').slice(0, 1);
    await endpoint.establish({ encryption: control });
    const refusal = await endpoint.configure({ encryption: [...control, 'no-such-cipher'] });
    expectRefused(
      check(params.invalidName),
      refusal,
      (await endpoint.configured()).encryption.includes('no-such-cipher'),
    );
    if (refusal) expectTag(check(params.invalidName), refusal, 'invalid-value');

    const unsupported: Record<string, Lists> = {
      'serpent256-ctr': { encryption: [...control, 'serpent256-ctr'] },
      ...(!isDraft(endpoint.common) && { 'x@example.com': { encryption: [...control, 'x@example.com'] } }),
      'no host-key-alg that fits a host key': { 'host-key': ['ecdsa-sha2-nistp521'] },
    };
    for (const [subject, lists] of Object.entries(unsupported)) {
      const answer = await endpoint.configure(lists);
      const describe = (offer: Offer): string => listText(lists.encryption ? offer.encryption[0] : offer.hostKey);
      const offer = await endpoint
        .offer(() => true)
        .then(describe, (error: unknown) => `nothing (${messageOf(error)})`);
      check(params.unsupported, subject).observe(`${replyText(answer)}; it then offers ${offer}`);
    }
  },
);

/** The draft has a list in each IANA module, and the RFC one container. */
async function supportedNames(common: YangModel, kind: Kind): Promise<string[]> {
  const model = isDraft(common) ? common.forModule(`iana-ssh-${familyOf(kind)}-algs`) : common;
  if (isDraft(common) ? !model.module : !common.has('algorithm-discovery')) return [];
  const path = [
    'supported-algorithms',
    ...(isDraft(common) ? [] : [`${familyOf(kind)}-algorithms`]),
    'supported-algorithm',
  ];
  return (await model.state({ 'supported-algorithms': {} }, (data) => data.all(...path))).map(
    (value) => value.identity() ?? '',
  );
}
