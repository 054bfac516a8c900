import { replyText } from '../../harness/clients/netconf/refusal.js';
import type { XmlTree } from '../../harness/clients/netconf/xml.js';
import { LoginRefused } from '../../harness/clients/ssh/connection.js';
import { skipping } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import { NotTried } from '../../harness/support/errors.js';
import type { YangModel } from '../common/yang-model.js';
import { certificateEntry, CRYPTO_TYPES, pairLeaves, privateKeyOf } from './material.js';
import { keystore } from './requirements.js';
import { Shelf, storeBaseline } from './store.js';

const { hidden, nacm } = keystore;

const SECRETS = ['cleartext-private-key', 'cleartext-symmetric-key', 'cert-data'];

export default journey(
  'Keystore-3',
  {
    title: 'Keep secrets',
    needs: ['netconf'],
    requirements: [hidden.notReadable, hidden.create, nacm.readDenied, nacm.writeDenied],
  },
  async (context) => {
    const { check } = context;
    const keys = await Shelf.open(context, 'keys');
    const entries = await keys.model.visible({ keystore: {} });
    for (const entry of entries.filter(({ children }) => children.some(({ name }) => /^hidden-\w+-key$/.test(name)))) {
      const values = entry.children.map(({ name }) => name).filter((name) => /^(cleartext|encrypted)-/.test(name));
      check(hidden.notReadable, entry.text('name')).holds(
        values.length === 0,
        'no value',
        values.join(', ') || 'no value',
      );
    }
    check(hidden.notReadable).otherwiseSkip('the device shows no hidden key');

    if (!keys.model.has('hidden-private-keys', CRYPTO_TYPES))
      check(hidden.create).skip('the device does not announce hidden-private-keys');
    else check(hidden.create).observe(replyText((await keys.offer({ 'hidden-private-key': {} })).refusal));

    const untrusted = await keys.model.asUntrusted();
    if (untrusted instanceof LoginRefused)
      throw new NotTried(`the restricted account cannot use NETCONF: ${untrusted.message}`);
    const { root, stranger } = await storeBaseline(context);
    await judgeSecrecy(untrusted, 'keystore');
    await judgeWrite(keys, untrusted, 'a key', pairLeaves(privateKeyOf(stranger.key)));
    await skipping(check, [nacm.writeDenied], async () => {
      const bags = await Shelf.open(context, 'certificateBags');
      const content = { certificate: certificateEntry('root', root) };
      await bags.newEntry().establish(content);
      await judgeSecrecy(untrusted.forModule(bags.model.name), 'truststore');
      await judgeWrite(bags, untrusted.forModule(bags.model.name), 'a bag', content);
    });
  },
);

async function judgeSecrecy(untrusted: YangModel, tree: string): Promise<void> {
  const names = new Set((await untrusted.visible({ [tree]: {} })).map(({ name }) => name));
  const leaked = SECRETS.filter((name) => names.has(name));
  untrusted
    .check(nacm.readDenied, `the ${tree}`)
    .holds(leaked.length === 0, 'none of these leaves', leaked.join(', ') || 'none of them');
}

async function judgeWrite(shelf: Shelf, untrusted: YangModel, subject: string, content: XmlTree): Promise<void> {
  const check = untrusted.check(nacm.writeDenied, subject);
  const control = await shelf.offer(content);
  if (control.refusal) return check.skip(`it is ${replyText(control.refusal)} for the administrator too`);
  const { refusal, stored } = await shelf.offer(content, untrusted);
  check.holds(
    refusal !== undefined && !stored.exists,
    'refused, and not stored',
    `${replyText(refusal)}, and ${stored.exists ? '' : 'not '}stored`,
  );
}
