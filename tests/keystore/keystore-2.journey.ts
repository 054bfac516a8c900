import { generateKeyPairSync, randomBytes } from 'node:crypto';
import { journey, NotTried, skipping, type Requirement } from '../../harness/kit/journey.js';
import { replyText, type XmlTree } from '../../harness/kit/netconf.js';
import { expectRefused, expectTag } from '../common/yang-model.js';
import { keystore } from './requirements.js';
import { certificateEntry, CRYPTO_TYPES, format, pairLeaves, privateKeyOf, spkiOf } from './tools/material.js';
import { CERTIFICATE, Shelf, withBaseline, type Baseline } from './tools/store.js';

const { algorithm, cert, error, feature, key } = keystore;

const ROWS = [
  cert.dataMandatory,
  cert.keyMismatch,
  cert.cmsContent,
  key.pairMismatch,
  key.structure,
  key.formatMismatch,
  feature.absent,
  error.tags,
  algorithm.unsupported,
];

export default journey(
  'Keystore-2',
  {
    title: 'Refuse bad material',
    needs: ['netconf'],
    requirements: ROWS,
  },
  async (context) => {
    const { check } = context;
    const { own, root } = await withBaseline(context, ROWS, judgeKeys);
    await skipping(check, [cert.dataMandatory], async () => {
      const bags = await Shelf.open(context, 'certificateBags');
      const control = await bags.offer({ certificate: certificateEntry('root', root) });
      if (control.refusal) throw new NotTried(`a well-formed bag is ${replyText(control.refusal)}`);
      const { refusal, stored } = await bags.offer({ certificate: { name: 'root' } });
      expectRefused(check(cert.dataMandatory, 'in a bag'), refusal, stored.at('certificate').exists);
      const anchor = await bags.offer({ certificate: certificateEntry('leaf', own) });
      check(cert.cmsContent, 'a trust anchor without a root').observe(replyText(anchor.refusal));
    });
  },
);

async function judgeKeys({ keys, entry, leaves, own, stranger }: Baseline): Promise<void> {
  const { check } = keys.model;
  await entry.remove();
  const { model } = keys;
  async function refuse(row: Requirement, subject: string, content: XmlTree, ...tags: string[]): Promise<void> {
    const { refusal, stored } = await keys.offer({ ...leaves, ...content });
    expectRefused(check(row, subject), refusal, stored.exists);
    if (tags.length > 0) expectTag(check(error.tags, subject), refusal, ...tags);
  }
  /** No moment is named for these checks, so a device may also keep the entry from being applied. */
  async function refuseMismatch(row: Requirement, content: XmlTree): Promise<void> {
    const { refusal, stored, isApplied } = await keys.offer({ ...leaves, ...content });
    if (!refusal && stored.exists && !isApplied)
      check(row).holds(true, 'refused', 'accepted, but kept out of the operational datastore');
    else expectRefused(check(row), refusal, stored.exists);
  }
  const holding = (certificate: XmlTree): XmlTree => ({ certificates: { certificate } });

  await refuse(cert.dataMandatory, 'under a key', holding({ name: CERTIFICATE }));
  await refuseMismatch(cert.keyMismatch, holding(certificateEntry(CERTIFICATE, stranger)));
  await refuseMismatch(key.pairMismatch, { 'public-key': spkiOf(privateKeyOf(stranger.key)) });

  const noPrivateKey = { 'private-key-format': undefined, 'cleartext-private-key': undefined };
  await refuse(key.structure, 'no private-key case', noPrivateKey, 'data-missing');
  const hiddenTags = model.has('hidden-private-keys', CRYPTO_TYPES) ? ['operation-failed'] : ['unknown-element'];
  await refuse(key.structure, 'two cases', { 'hidden-private-key': {} }, 'bad-element', ...hiddenTags);
  await refuse(
    key.structure,
    'no private-key-format',
    { 'private-key-format': undefined },
    'operation-failed',
    'invalid-value',
  );
  await refuse(
    key.structure,
    'a format that no module defines',
    { 'private-key-format': format('no-such') },
    'invalid-value',
  );
  await refuse(key.formatMismatch, 'random bytes as ec-private-key-format', {
    'private-key-format': format('ec-private-key'),
    'cleartext-private-key': randomBytes(121),
  });
  await judgeAbsentFeature(keys);

  const observe = async (row: Requirement, subject: string, content: XmlTree): Promise<void> =>
    check(row, subject).observe(replyText((await keys.offer(content)).refusal));
  await observe(cert.cmsContent, 'a bare certificate', {
    ...leaves,
    ...holding({ name: CERTIFICATE, 'cert-data': own.der }),
  });
  await observe(cert.cmsContent, 'an unrelated extra certificate', {
    ...leaves,
    ...holding(certificateEntry(CERTIFICATE, own, stranger)),
  });
  await observe(
    algorithm.unsupported,
    'brainpoolP160r1',
    pairLeaves(generateKeyPairSync('ec', { namedCurve: 'brainpoolP160r1' }).privateKey),
  );
  check(algorithm.unsupported, 'a list of algorithms').observe(
    model.has('algorithm-discovery', 'ietf-ssh-common') ? 'only for SSH' : 'none',
  );
}

async function judgeAbsentFeature(keys: Shelf): Promise<void> {
  const { model } = keys;
  const symmetric = new Shelf(model, ['keystore', 'symmetric-keys', 'symmetric-key']);
  const cleartext = { 'key-format': format('octet-string-key'), 'cleartext-symmetric-key': randomBytes(16) };
  const candidates: [feature: string, module: string, Shelf, XmlTree][] = [
    ['symmetric-keys', model.name, symmetric, cleartext],
    ['cleartext-symmetric-keys', CRYPTO_TYPES, symmetric, cleartext],
    ['hidden-symmetric-keys', CRYPTO_TYPES, symmetric, { 'hidden-symmetric-key': {} }],
    ['hidden-private-keys', CRYPTO_TYPES, keys, { 'hidden-private-key': {} }],
  ];
  const absent = candidates.find(([name, module]) => !model.has(name, module));
  if (!absent)
    return model.check(feature.absent).doesNotApply('the device announces every feature that the suite could try');
  const [name, , shelf, content] = absent;
  const { refusal, stored } = await shelf.offer(content);
  expectRefused(model.check(feature.absent, name), refusal, stored.exists);
  // Without that node, the mandatory choice of an entry is empty too.
  expectTag(
    model.check(error.tags, `a node of ${name}`),
    refusal,
    'unknown-element',
    ...(name === 'symmetric-keys' ? [] : ['data-missing']),
  );
}
