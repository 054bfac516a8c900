// ietf-keystore and ietf-truststore, with the nodes of the features that the router has.
import {
  container,
  inModule,
  keyedList,
  leaf,
  mandatory,
  type BranchNode,
  type Children,
  type LeafNode,
} from '../datastore/schema.js';
import type { Subtree } from '../datastore/subtree.js';
import { binary, empty, identities, text } from '../datastore/types.js';

const format = (...names: string[]): LeafNode =>
  leaf(identities('ietf-crypto-types', ...names.map((name) => `${name}-format`)));
const name = leaf(text());
const needs = (sibling: string): Pick<LeafNode, 'must'> => ({
  must: { holds: (parent: Subtree) => parent.at(sibling).exists, text: `needs ${sibling}` },
});
const guarded: LeafNode = { ...leaf(binary), sensitivity: 'admin-only' };

export const ASYMMETRIC_KEYS = ['keystore', 'asymmetric-keys', 'asymmetric-key'];
export const SYMMETRIC_KEYS = ['keystore', 'symmetric-keys', 'symmetric-key'];
export const asymmetricKeyReference: LeafNode = { ...name, refersTo: [...ASYMMETRIC_KEYS, 'name'] };

export const ENCRYPTED_BY: BranchNode = {
  ...container({
    'symmetric-key-ref': { ...name, refersTo: [...SYMMETRIC_KEYS, 'name'] },
    'asymmetric-key-ref': asymmetricKeyReference,
  }),
  choice: ['symmetric-key-ref', 'asymmetric-key-ref'],
};

const publicKeyFormat = format('subject-public-key-info', 'ssh-public-key');

export const KEY_PAIR: Children = {
  'public-key-format': publicKeyFormat,
  'public-key': leaf(binary),
  'private-key-format': format('rsa-private-key', 'ec-private-key', 'one-asymmetric-key'),
  'cleartext-private-key': { ...guarded, ...needs('private-key-format') },
  'hidden-private-key': {
    ...leaf(empty),
    must: { holds: (key) => !key.at('private-key-format').exists, text: 'cannot have a private-key-format' },
  },
  'encrypted-private-key': {
    ...container({
      'encrypted-by': ENCRYPTED_BY,
      'encrypted-value-format': mandatory(format('cms-encrypted-data')),
      'encrypted-value': mandatory(leaf(binary)),
    }),
    ...needs('private-key-format'),
  },
};
export const PRIVATE_KEY_CASES = ['cleartext-private-key', 'hidden-private-key', 'encrypted-private-key'];

const certificate = keyedList('name', { name, 'cert-data': mandatory(guarded) });

export const CSR_INPUT = container({ 'csr-format': mandatory(format('p10-csr')), 'csr-info': mandatory(leaf(binary)) });

export const KEYSTORE: Children = {
  ...inModule('ietf-keystore', {
    keystore: container({
      'asymmetric-keys': container({
        'asymmetric-key': {
          ...keyedList('name', { name, ...KEY_PAIR, certificates: container({ certificate }) }),
          choice: PRIVATE_KEY_CASES,
        },
      }),
      'symmetric-keys': container({
        'symmetric-key': {
          ...keyedList('name', {
            name,
            'key-format': format('octet-string-key'),
            'cleartext-symmetric-key': { ...guarded, ...needs('key-format') },
          }),
          choice: ['cleartext-symmetric-key'],
        },
      }),
    }),
  }),
  ...inModule('ietf-truststore', {
    truststore: container({
      'certificate-bags': container({ 'certificate-bag': keyedList('name', { name, description: name, certificate }) }),
      'public-key-bags': container({
        'public-key-bag': keyedList('name', {
          name,
          description: name,
          'public-key': keyedList('name', {
            name,
            'public-key-format': mandatory(publicKeyFormat),
            'public-key': mandatory(leaf(binary)),
          }),
        }),
      }),
    }),
  }),
};
