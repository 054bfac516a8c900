// Who is admitted: client certificates, trust bundles and CRLs.
import 'reflect-metadata';
import { randomBytes, type X509Certificate } from 'node:crypto';
import { status } from '@grpc/grpc-js';
import { X509Crl } from '@peculiar/x509';
import { invalid } from '../basics/status-error.js';
import type { SslProfile } from '../certz/profiles.js';
import { serviceNameOf } from '../rpc/call.js';
import { optionalClientCertificate, overlookInClients, passwordsOnly, refuseByStatus } from '../seams/tls.js';
import { declare, wrap, type Modification } from '../seams/wrap.js';
import { fault } from './fault.js';

const CLIENT_AUTH = '1.3.6.1.5.5.7.3.2';
const TICKET_KEY_BYTES = 48;

function isForClients(leaf: X509Certificate): boolean {
  // Node calls the extended key usage so, and has it undefined where there is none.
  return (leaf.keyUsage as string[] | undefined)?.includes(CLIENT_AUTH) ?? true;
}

/** For each CRL of the profile. */
function serialsIn({ crls }: SslProfile): string[][] {
  return (crls?.value ?? []).map((pem) =>
    new X509Crl(pem).entries.map(({ serialNumber }) => serialNumber.toUpperCase()),
  );
}

function alsoRefuse(isRefused: (chain: readonly X509Certificate[], profile: SslProfile) => boolean): Modification {
  return ({ grpc }) =>
    wrap(
      grpc,
      'admits',
      async (admits, server, socket, chain, profile) =>
        !isRefused(chain, profile) && admits(server, socket, chain, profile),
    );
}

function editMerge(edit: (merged: SslProfile, earlier: SslProfile, slots: SslProfile) => SslProfile): Modification {
  return ({ certz }) => wrap(certz, 'merged', (merged, profile, slots) => edit(merged(profile, slots), profile, slots));
}

export const CERTZ_CLIENT_FAULTS = [
  fault('certz.trust.client-refused:absent', 'A client without a certificate is admitted', optionalClientCertificate),
  fault('certz.trust.client-refused:expired', 'An expired certificate will do', overlookInClients('CERT_HAS_EXPIRED')),
  fault(
    'certz.trust.client-refused:forged',
    'The name of a trusted issuer will do, whatever the signature',
    overlookInClients('CERT_SIGNATURE_FAILURE'),
  ),
  fault(
    'certz.trust.client-refused:undeclared',
    'Any client certificate will do as a login, and the testbed does not say that the server needs one',
    (router) => {
      wrap(router.grpc, 'admits', () => Promise.resolve(true));
      declare(router, 'certz', { mutualTls: 'auto' });
    },
  ),
  fault(
    'certz.trust.key-usage',
    'The key usage of a client is ignored',
    overlookInClients(
      'INVALID_PURPOSE',
      (leaf, { trust }) => isForClients(leaf) && (trust?.value ?? []).some((root) => leaf.checkIssued(root)),
    ),
  ),
  fault(
    'certz.trust.connection-closed',
    'An untrusted client keeps its connection, and gets UNAUTHENTICATED',
    refuseByStatus(status.UNAUTHENTICATED),
  ),
  fault('certz.trust.client-admitted:denied', 'gNOI denies every client that has a certificate', ({ gate }) =>
    wrap(gate, 'authorize', (authorize, call, caller) =>
      call.connection.certificate && serviceNameOf(call) === 'GNOI'
        ? { permitted: false, detail: 'not for gNOI' }
        : authorize(call, caller),
    ),
  ),
  fault('certz.trust.certificate-authenticates', 'A trusted client needs a password too', passwordsOnly),
  fault(
    'certz.trust.unusual-admitted',
    'A client certificate needs an extended key usage',
    alsoRefuse(([leaf]) => leaf !== undefined && !Array.isArray(leaf.keyUsage)),
  ),
  fault('certz.trust.resumed-refused', 'A TLS session can be resumed under any later profile', ({ grpc }) => {
    const ticketKeys = randomBytes(TICKET_KEY_BYTES);
    wrap(grpc, 'optionsOf', (optionsOf, profile) => ({ ...optionsOf(profile), secureOptions: 0, ticketKeys }));
  }),

  fault('certz.trust.intermediate', 'Only the self-signed certificates of a PKCS#7 bundle are kept', ({ certz }) =>
    wrap(certz.entities, 'bundle', (bundle, text) => bundle(text).filter(({ issuer, subject }) => issuer === subject)),
  ),
  fault(
    'certz.trust.pkcs7:ends',
    'Only the first and the last root of a bundle are trusted',
    ({ certz }) =>
      wrap(certz.entities, 'bundle', (bundle, text) =>
        bundle(text).filter(
          ({ issuer, subject }, index, all) => issuer !== subject || index === 0 || index === all.length - 1,
        ),
      ),
    ['certz.trust.scale'],
  ),
  fault(
    'certz.trust.replaces:namesake',
    'A root stays beside a new one of the same name',
    editMerge((merged, earlier, { trust }) => {
      const namesakes = (earlier.trust?.value ?? []).filter((old) =>
        trust?.value.some(({ subject, raw }) => subject === old.subject && !raw.equals(old.raw)),
      );
      return trust ? { ...merged, trust: { ...trust, value: [...trust.value, ...namesakes] } } : merged;
    }),
  ),
  fault('certz.tls.intermediates-served:first-only', "Only the leaf's own issuer is sent", ({ certz }) =>
    wrap(certz.entities, 'chain', (chain, first, key) =>
      chain({ ...first, parent: first.parent && { ...first.parent, parent: undefined } }, key),
    ),
  ),

  fault(
    'certz.crl.revoked-refused:first-entry',
    'Only the first entry of a CRL is revoked',
    overlookInClients(
      'CERT_REVOKED',
      ({ serialNumber }, profile) => !serialsIn(profile).some(([first]) => first === serialNumber),
    ),
  ),
  fault(
    'certz.crl.revoked-refused:truncated',
    'Serials are compared by their last 64 bits',
    alsoRefuse(([leaf], profile) =>
      serialsIn(profile)
        .flat()
        .some((serial) => serial !== leaf?.serialNumber && serial.slice(-16) === leaf?.serialNumber.slice(-16)),
    ),
  ),
  fault('certz.crl.revoked-refused:rejected', 'CRLs are rejected, with a text that has a request id', ({ certz }) =>
    wrap(certz.entities, 'slotOf', (slotOf, entity, key) => {
      if (entity.entity.case === 'certificateRevocationListBundle') throw invalid('not supported (request id 7)');
      return slotOf(entity, key);
    }),
  ),
  fault(
    'certz.crl.replaces',
    'A CRL stays until a later one of its issuer comes',
    editMerge((merged, earlier, { crls, trust }) =>
      crls && !trust
        ? { ...merged, crls: { ...crls, value: [...crls.value, ...(earlier.crls?.value ?? [])] } }
        : merged,
    ),
  ),
  fault(
    'certz.crl.survives-rotation',
    'An upload of a certificate without CRLs clears them',
    editMerge((merged, _earlier, { chain, crls }) => (chain ? { ...merged, crls } : merged)),
  ),
];
