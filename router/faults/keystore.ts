import { createPublicKey } from 'node:crypto';
import { DataError } from '../datastore/data-error.js';
import { state } from '../datastore/leaves.js';
import { ASYMMETRIC_KEYS } from '../keystore/model.js';
import { childrenOf } from '../netconf/xml.js';
import { editReadings, overlook, reveal } from '../seams/data.js';
import { wrap } from '../seams/wrap.js';
import { parseKey } from '../ssh-keys/keys.js';
import { fault } from './fault.js';

export const KEYSTORE_FAULTS = [
  fault(
    'keystore.store.round-trip',
    'Certificates read back cut short',
    editReadings(/\/cert-data$/, (value) => String(value).slice(0, 200)),
  ),
  fault('keystore.name.duplicate', 'The operation create merges', ({ ietf }) =>
    wrap(ietf.netconf.operations.editor, 'operationOf', (operationOf, ...args) =>
      operationOf(...args).replace('create', 'merge'),
    ),
  ),
  fault('keystore.cert.name-scope', 'Certificate names have to be unique across all keys', ({ datastore }) =>
    datastore.constrain((candidate) => {
      const names = candidate
        .entries(...ASYMMETRIC_KEYS, 'certificates', 'certificate')
        .map((entry) => entry.text('name'));
      return new Set(names).size < names.length
        ? [new DataError('operation-failed', 'the name is in use', 'data-not-unique')]
        : [];
    }),
  ),
  fault('keystore.cert.data-mandatory', 'A certificate entry may have only a name', overlook(/cert-data is mandatory/)),
  fault('keystore.cert.key-mismatch', 'A certificate may be for another key', overlook(/is for another key/)),
  fault('keystore.key.pair-mismatch', 'The halves of a key pair are not compared', overlook(/are no pair/)),
  fault('keystore.key.structure', 'A key needs no private key', overlook(/needs one of cleartext-private-key/)),
  fault('keystore.key.format-mismatch', 'Keys are not held against their format', overlook(/not in its format/)),
  fault('keystore.feature.absent', 'A hidden symmetric key is answered with ok, and dropped', ({ ietf }) =>
    wrap(ietf.netconf.operations.editor, 'applyChild', (apply, edit, xml, place) =>
      childrenOf(xml, 'hidden-symmetric-key').length > 0 ? undefined : apply(edit, xml, place),
    ),
  ),
  fault('keystore.error.tags', 'What is missing is refused with operation-failed', ({ datastore }) =>
    wrap(datastore, 'refuse', (refuse, flaw) =>
      refuse(flaw.tag === 'data-missing' ? new DataError('operation-failed', flaw.message) : flaw),
    ),
  ),
  fault('keystore.hidden.not-readable', 'The built-in key shows its value', ({ datastore }) =>
    datastore.provide(
      () =>
        state(['keystore', 'asymmetric-keys', ['asymmetric-key', { name: 'built-in' }]], {
          'cleartext-private-key': 'AAAA',
        }),
      'ietf',
    ),
  ),
  fault(
    'keystore.nacm.read-denied',
    'Everybody can read private keys',
    reveal(({ sensitivity }) => sensitivity === 'admin-only'),
  ),
  fault('keystore.nacm.write-denied', 'Everybody can edit', ({ ietf }) =>
    wrap(ietf.netconf, 'authorize', () => ({ permitted: true, detail: 'anybody' })),
  ),
  fault(
    'keystore.ssh-key.encoding',
    'An SSH public key reads back as DER, under its SSH label',
    editReadings(/\/public-key\/public-key$/, (value) => {
      const pem = parseKey(Buffer.from(String(value), 'base64'))?.getPublicPEM();
      return pem && createPublicKey(pem).export({ format: 'der', type: 'spki' }).toString('base64');
    }),
  ),
  fault(
    'keystore.reference.integrity',
    'References are not checked',
    overlook(/refers to nothing|needs an RSA or ECDSA host key/),
  ),
  fault('keystore.csr.signed', 'A CSR is signed with the built-in key', ({ ietf: { keystore } }) =>
    wrap(keystore, 'generateCsr', (generate, _name, info) => generate('built-in', info)),
  ),
];
