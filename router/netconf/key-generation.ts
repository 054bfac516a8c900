// generate-asymmetric-key-pair of ietf-ssh-common.
import { generateKeyPair, type KeyObject } from 'node:crypto';
import { promisify } from 'node:util';
import { invalid } from '../basics/status-error.js';
import type { Datastore } from '../datastore/datastore.js';
import { container, leaf, mandatory } from '../datastore/schema.js';
import type { Subtree } from '../datastore/subtree.js';
import { empty, text, uint } from '../datastore/types.js';
import { encryptedData } from '../keystore/der.js';
import type { Keystore } from '../keystore/keystore.js';
import { exported, spkiOf } from '../keystore/material.js';
import { ENCRYPTED_BY, SYMMETRIC_KEYS } from '../keystore/model.js';
import { element, identityElement, namespaceOf, type XmlNode } from './xml.js';

const generate = promisify(generateKeyPair);
const ENCODINGS = ['cleartext', 'encrypted', 'hidden'];

export const GENERATION_INPUT = container({
  algorithm: mandatory(leaf(text())),
  'num-bits': leaf(uint(16)),
  'private-key-encoding': {
    ...container({ cleartext: leaf(empty), encrypted: ENCRYPTED_BY, hidden: leaf(empty) }),
    choice: ENCODINGS,
  },
});

export class KeyGeneration {
  constructor(
    private readonly datastore: Datastore,
    private readonly keystore: Keystore,
  ) {}

  async answer(input: Subtree): Promise<XmlNode[]> {
    const encoding = input.at('private-key-encoding');
    const key = await this.newKey(input.text('algorithm') ?? '', input.number('num-bits'));
    if (encoding.at('hidden').exists) {
      const location = `/ks:keystore/ks:asymmetric-keys/ks:asymmetric-key[ks:name='${this.keystore.hide(key)}']`;
      return [element('location', location, { 'xmlns:ks': namespaceOf('ietf-keystore') })];
    }
    const { format, der } = exported(key);
    const identity = (name: string, value: string): XmlNode => identityElement(name, 'ietf-crypto-types', value);
    return [
      identity('public-key-format', 'subject-public-key-info-format'),
      element('public-key', spkiOf(key).toString('base64')),
      identity('private-key-format', format),
      encoding.at('encrypted').exists
        ? element('encrypted-private-key', [
            element('encrypted-by'),
            identity('encrypted-value-format', 'cms-encrypted-data-format'),
            element('encrypted-value', encryptedData(der, this.symmetricKey(encoding)).toString('base64')),
          ])
        : element('cleartext-private-key', der.toString('base64')),
    ];
  }

  async newKey(algorithm: string, bits: number | undefined): Promise<KeyObject> {
    const curve = /^ecdsa-sha2-nistp(256|384|521)$/.exec(algorithm)?.[1];
    if (curve && (bits ?? Number(curve)) === Number(curve))
      return (await generate('ec', { namedCurve: `P-${curve}` })).privateKey;
    if (algorithm === 'ssh-ed25519' && bits === undefined) return (await generate('ed25519')).privateKey;
    const modulusLength = bits ?? 3072;
    if (/^(ssh-rsa|rsa-sha2-(256|512))$/.test(algorithm) && modulusLength >= 1024 && modulusLength <= 4096)
      return (await generate('rsa', { modulusLength })).privateKey;
    throw invalid('the router cannot generate a key of that algorithm and size');
  }

  private symmetricKey(encoding: Subtree): Buffer {
    const name = encoding.text('encrypted', 'symmetric-key-ref');
    const entry = this.datastore
      .tree()
      .entries(...SYMMETRIC_KEYS)
      .find((key) => key.text('name') === name);
    const key = entry?.bytes('cleartext-symmetric-key');
    if (!key) throw invalid('the router encrypts only with a symmetric key');
    return key;
  }
}
