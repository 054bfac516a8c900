import type { Identity } from '../../harness/kit/certificates.js';
import { journey, skipping, type Check, type Checker } from '../../harness/kit/journey.js';
import { operation, replyText, type Xml, type XmlTree } from '../../harness/kit/netconf.js';
import { keystore } from './requirements.js';
import { certificateEntry, pairLeaves, privateKeyOf } from './tools/material.js';
import { CERTIFICATE, Shelf, withBaseline, type Baseline, type Entry } from './tools/store.js';

const { cert, name, store } = keystore;

const ROWS = [store.roundTrip, name.duplicate, cert.nameScope];

export default journey(
  'Keystore-1',
  {
    title: 'Store keys and certificates',
    needs: ['netconf'],
    requirements: ROWS,
  },
  async (context) => {
    const { check } = context;
    const { root } = await withBaseline(context, ROWS, judgeKeys);
    await skipping(check, [store.roundTrip], async () => {
      const bag = await (await Shelf.open(context, 'certificateBags')).newEntry();
      await bag.establish({ certificate: certificateEntry('root', root) });
      judgeCertificate(check, 'the certificate in a bag', (await bag.read()).entry(['certificate'], 'root'), root);
      await judgeDeletion(check, 'the bag', bag);
    });
  },
);

async function judgeKeys({ keys, entry, leaves, own, stranger, root }: Baseline): Promise<void> {
  const { check } = keys.model;
  const stored = await entry.read();
  check(store.roundTrip, 'the key').equal(stored.text('name'), entry.name);
  expectHeld(check(store.roundTrip, 'its public-key'), stored.bytes('public-key'), leaves['public-key'] as Buffer);
  judgeCertificate(check, 'its certificate', stored.at('certificates').entry(['certificate'], CERTIFICATE), own);

  const before = JSON.stringify(stored);
  const duplicates = {
    'a key': { ...operation('create'), ...pairLeaves(privateKeyOf(stranger.key)) },
    'a certificate': {
      certificates: { certificate: { ...operation('create'), ...certificateEntry(CERTIFICATE, own, root) } },
    },
  };
  for (const [subject, content] of Object.entries(duplicates)) {
    const refusal = await entry.edit(content);
    const isSame = JSON.stringify(await entry.read()) === before;
    check(name.duplicate, subject).holds(
      isSame && refusal?.tags.includes('data-exists') === true,
      'data-exists, and no change',
      `${replyText(refusal)}, and ${isSame ? 'no' : 'a'} change`,
    );
  }

  const second = (certificate: string): XmlTree => ({
    ...pairLeaves(privateKeyOf(stranger.key)),
    certificates: { certificate: certificateEntry(certificate, stranger) },
  });
  const control = await keys.offer(second('other'));
  if (control.refusal) check(cert.nameScope).skip(`a second key is ${replyText(control.refusal)} anyway`);
  else check(cert.nameScope).equal(replyText((await keys.offer(second(CERTIFICATE))).refusal), 'accepted');

  await judgeDeletion(check, 'the key', entry);
}

/** NACM may hide a value even from an administrator. */
function expectHeld(check: Check, read: Buffer | undefined, written: Buffer): void {
  if (read)
    check.holds(
      read.includes(written),
      'what was written',
      read.includes(written) ? 'what was written' : read.toString('base64'),
    );
}

function judgeCertificate(check: Checker, subject: string, entry: Xml, { der }: Identity): void {
  check(store.roundTrip, subject).holds(entry.exists, 'listed', entry.exists ? 'listed' : 'not listed');
  expectHeld(check(store.roundTrip, subject), entry.bytes('cert-data'), der);
}

async function judgeDeletion(check: Checker, subject: string, entry: Entry): Promise<void> {
  await entry.remove();
  const isListed = (await entry.read()).exists;
  check(store.roundTrip, `${subject}, once deleted`).holds(!isListed, 'not listed', isListed ? 'listed' : 'not listed');
}
