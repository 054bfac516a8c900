import { journey, NotApplicable, NotTried, skipping } from '../../harness/kit/journey.js';
import { replyText, type XmlTree } from '../../harness/kit/netconf.js';
import { LoginRefused } from '../../harness/kit/ssh.js';
import type { YangModel } from '../common/yang-model.js';
import { keystore } from './requirements.js';
import { certificateEntry, CRYPTO_TYPES, materialOf, pairLeaves, privateKeyOf } from './tools/material.js';
import { hiddenKeysIn, NO_HIDDEN_KEY, Shelf, storeBaseline, type Baseline } from './tools/store.js';

const { hidden, nacm } = keystore;

const SECRETS = ['cleartext-private-key', 'cleartext-symmetric-key', 'cert-data'];

const NACM_ROWS = [nacm.readDenied, nacm.writeDenied];
const ROWS = [hidden.notReadable, hidden.create, ...NACM_ROWS];

export default journey(
  'Keystore-3',
  {
    title: 'Keep secrets',
    needs: ['netconf'],
    requirements: ROWS,
  },
  async (context) => {
    const { check } = context;
    const keys = await skipping(check, ROWS, () => Shelf.open(context, 'keys'));
    if (keys) await judgeHiddenKeys(keys);

    await skipping(check, NACM_ROWS, async () => {
      const bags = await skipping(check, NACM_ROWS, () => Shelf.open(context, 'certificateBags'));
      const untrusted = await (keys ?? bags)?.model.asUntrusted();
      if (!untrusted) return;
      if (untrusted instanceof LoginRefused)
        throw new NotTried(`the restricted account cannot use NETCONF: ${untrusted.message}`);
      const baseline = keys && (await skipping(check, NACM_ROWS, () => judgeKeyAccess(keys, untrusted)));
      if (!bags) return;
      const { root } = baseline ?? (await materialOf('ecdsa-p256'));
      const content = { certificate: certificateEntry('root', root) };
      await (await bags.newEntry()).establish(content);
      await judgeSecrecy(untrusted.forModule(bags.model.name), 'truststore');
      await judgeWrite(bags, untrusted.forModule(bags.model.name), 'a bag', content);
    });
  },
);

async function judgeHiddenKeys(keys: Shelf): Promise<void> {
  const { check } = keys.model;
  for (const entry of await hiddenKeysIn(keys)) {
    const values = entry.children.map(({ name }) => name).filter((name) => /^(cleartext|encrypted)-/.test(name));
    check(hidden.notReadable, entry.text('name')).holds(
      values.length === 0,
      'no value',
      values.join(', ') || 'no value',
    );
  }
  check(hidden.notReadable).otherwiseSkip(new NotApplicable(NO_HIDDEN_KEY));

  if (!keys.model.has('hidden-private-keys', CRYPTO_TYPES))
    check(hidden.create).doesNotApply('the device does not announce hidden-private-keys');
  else check(hidden.create).observe(replyText((await keys.offer({ 'hidden-private-key': {} })).refusal));
}

async function judgeKeyAccess(keys: Shelf, untrusted: YangModel): Promise<Baseline> {
  keys.model.requireAsMeans('cleartext-private-keys', CRYPTO_TYPES);
  const baseline = await storeBaseline(keys.model.context);
  await judgeSecrecy(untrusted, 'keystore');
  await judgeWrite(keys, untrusted, 'a key', pairLeaves(privateKeyOf(baseline.stranger.key)));
  return baseline;
}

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
