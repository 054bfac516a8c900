import type { KeyObject } from 'node:crypto';
import { journey, NotTried, skipping, type JourneyContext } from '../../harness/kit/journey.js';
import { operation, replyText, type Refusal, type XmlTree } from '../../harness/kit/netconf.js';
import { LoginRefused, publicKeyOf, SshKeyPair } from '../../harness/kit/ssh.js';
import { expectRefused, expectTag, uniqueName } from '../common/yang-model.js';
import { Endpoint } from '../ssh/tools/endpoint.js';
import { keystore } from './requirements.js';
import { CRYPTO_TYPES, format, materialOf, pairLeaves, privateKeyOf, spkiOf } from './tools/material.js';
import { Shelf } from './tools/store.js';

const { bag, error, key, reference, sshKey } = keystore;

export default journey(
  'Keystore-4',
  {
    title: 'SSH keys and references',
    needs: ['netconf'],
    requirements: [sshKey.encoding, key.formatMismatch, bag.unreferenced, reference.integrity, error.tags],
  },
  async (context) => {
    await skipping(context.check, [sshKey.encoding, key.formatMismatch, bag.unreferenced], () => judgeSshKeys(context));
    await skipping(context.check, [reference.integrity, error.tags], () => judgeReferences(context));
  },
);

async function judgeSshKeys(context: JourneyContext): Promise<void> {
  const { dut, check } = context;
  const bags = await Shelf.open(context, 'keyBags');
  const pair = await SshKeyPair.generate('ecdsa-p256');
  const spki = spkiOf(publicKeyOf(pair.blob) as KeyObject);
  const holding = (bytes: Buffer): XmlTree => ({
    'public-key': { name: 'ssh', 'public-key-format': format('ssh-public-key'), 'public-key': bytes },
  });
  const entry = await bags.newEntry();
  await entry.establish(holding(pair.blob));

  const read = (await entry.read()).entry(['public-key'], 'ssh');
  const isRelabelled = read.identity('public-key-format') === 'subject-public-key-info-format';
  check(sshKey.encoding).equal(
    read.bytes('public-key')?.toString('base64'),
    (isRelabelled ? spki : pair.blob).toString('base64'),
  );

  const { refusal, stored } = await bags.offer(holding(spki));
  expectRefused(check(key.formatMismatch, 'DER as ssh-public-key-format'), refusal, stored.at('public-key').exists);

  // One attempt, so that it cannot lock the account.
  const attempt = await dut.netconf.ssh.tryLogIn({
    username: dut.config.netconf?.credential.username ?? '',
    key: pair,
  });
  check(bag.unreferenced).observe(attempt instanceof LoginRefused ? 'it does not log in' : 'it logs in');
}

/** A host key of a test endpoint does the referring. */
async function judgeReferences(context: JourneyContext): Promise<void> {
  const { check } = context;
  const keys = await Shelf.open(context, 'keys');
  keys.model.requireAsMeans('cleartext-private-keys', CRYPTO_TYPES);
  const { own } = await materialOf('ecdsa-p256');
  const target = await keys.newEntry();
  await target.establish(pairLeaves(privateKeyOf(own.key), 'ssh'));

  const referrer = await Endpoint.plan(context);
  const refer = (name: string): Promise<Refusal | undefined> =>
    referrer.create([{ 'central-keystore-reference': name }]);
  const control = await refer(target.name);
  if (control) throw new NotTried(`a reference to a key that exists is ${replyText(control)}`);

  const deletion = await target.edit(operation('delete'));
  expectRefused(
    check(reference.integrity, 'deleting a key that is referred to'),
    (await target.read()).exists ? deletion : undefined,
  );

  const missing = uniqueName();
  const refusal = await refer(missing);
  const isStored = (await referrer.read()).descendants().some(({ content }) => content === missing);
  expectRefused(check(reference.integrity, 'a reference to a missing key'), refusal, isStored);
  expectTag(check(error.tags, 'a reference to a missing key'), refusal, 'data-missing');
}
