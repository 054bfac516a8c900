import { generateKeyPairSync, type KeyObject } from 'node:crypto';
import { invalid } from '../basics/status-error.js';
import { DataError } from '../datastore/data-error.js';
import type { Datastore } from '../datastore/datastore.js';
import { state, type StateLeaf } from '../datastore/leaves.js';
import { pathText } from '../datastore/path.js';
import type { Subtree } from '../datastore/subtree.js';
import { signedRequest } from './der.js';
import { certificatesOf, privateKeyOf, publicKeyOf, spkiOf } from './material.js';
import { ASYMMETRIC_KEYS } from './model.js';

const MAX_HIDDEN_KEYS = 64;

function flaw({ path }: Subtree, text: string): DataError {
  return new DataError('invalid-value', `${pathText(path)} ${text}`);
}

/** What the schema cannot say about stored keys, and the keys that no client can read. */
export class Keystore {
  readonly hidden = new Map([['built-in', generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey]]);

  constructor(private readonly datastore: Datastore) {
    datastore.constrain((candidate) => this.flaws(candidate));
    datastore.provide(() => this.hiddenEntries(), 'ietf');
  }

  /** Returns its name. */
  hide(key: KeyObject): string {
    if (this.hidden.size >= MAX_HIDDEN_KEYS)
      throw new DataError('resource-denied', `there can be ${MAX_HIDDEN_KEYS} hidden keys`);
    const name = `generated-${this.hidden.size}`;
    this.hidden.set(name, key);
    return name;
  }

  /** An encrypted key is stored, but never decrypted. */
  privateKey(name: string, config = this.datastore.tree()): KeyObject | undefined {
    const entry = config.entries(...ASYMMETRIC_KEYS).find((key) => key.text('name') === name);
    return !entry || entry.at('hidden-private-key').exists ? this.hidden.get(name) : privateKeyOf(entry);
  }

  generateCsr(name: string, info: Buffer): Buffer {
    const key = this.privateKey(name);
    if (!key) throw invalid('there is no such key that the router can sign with');
    return signedRequest(info, key);
  }

  *pairFlaws(entry: Subtree): Generator<DataError> {
    const isHidden = entry.at('hidden-private-key').exists;
    const [privateKey, publicKey] = [
      isHidden ? this.hidden.get(entry.text('name') ?? '') : privateKeyOf(entry),
      publicKeyOf(entry),
    ];
    if (isHidden && !privateKey) yield flaw(entry, 'names no hidden key that the router has');
    if ((entry.at('cleartext-private-key').exists && !privateKey) || (entry.at('public-key').exists && !publicKey))
      yield flaw(entry, 'has a key that is not in its format');
    if (privateKey && publicKey && !spkiOf(privateKey).equals(spkiOf(publicKey)))
      yield flaw(entry, 'has keys that are no pair');
  }

  private *flaws(candidate: Subtree): Generator<DataError> {
    for (const entry of candidate.entries(...ASYMMETRIC_KEYS)) {
      yield* this.pairFlaws(entry);
      const key = publicKeyOf(entry) ?? this.privateKey(entry.text('name') ?? '', candidate);
      for (const certificate of entry
        .entries('certificates', 'certificate')
        .filter((one) => one.at('cert-data').exists)) {
        const all = certificatesOf(certificate) ?? [];
        const [own, ...strays] = all.filter((one) => !all.some((other) => other !== one && other.checkIssued(one)));
        if (!own || strays.length > 0) yield flaw(certificate, 'is no CMS with one certificate and its chain');
        else if (key && !spkiOf(own.publicKey).equals(spkiOf(key))) yield flaw(certificate, 'is for another key');
      }
    }
    for (const anchor of candidate.entries('truststore', 'certificate-bags', 'certificate-bag', 'certificate')) {
      const hasRoot = certificatesOf(anchor)?.some((one) => one.subject === one.issuer);
      if (anchor.at('cert-data').exists && !hasRoot) yield flaw(anchor, 'is no CMS with a root');
    }
    for (const entry of candidate.entries('truststore', 'public-key-bags', 'public-key-bag', 'public-key')) {
      if (!publicKeyOf(entry)) yield flaw(entry, 'has a key that is not in its format');
    }
  }

  private hiddenEntries(): StateLeaf[] {
    return [...this.hidden].flatMap(([name, key]) =>
      state(['keystore', 'asymmetric-keys', ['asymmetric-key', { name }]], {
        name,
        'public-key-format': 'subject-public-key-info-format',
        'public-key': spkiOf(key).toString('base64'),
        'hidden-private-key': true,
      }),
    );
  }
}
