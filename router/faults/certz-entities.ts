// Faults in the versions, copies, CSRs and on-board sources of certz.
import type { KeyObject } from 'node:crypto';
import {
  Certificate_CertSource as CertSource,
  ExistingEntity_EntityType as EntityType,
} from '../../proto/gen/gnsi/certz_pb.js';

import { invalid } from '../basics/status-error.js';
import { editLeaves } from '../seams/telemetry.js';
import { editTestbed, wrap } from '../seams/wrap.js';
import { fault } from './fault.js';

export const CERTZ_ENTITY_FAULTS = [
  fault('certz.version.reuse-rejected:certificate-only', 'Only the version of a certificate is checked', ({ certz }) =>
    wrap(certz, 'isVersionInUse', (isInUse, id, { chain }) => isInUse(id, { chain })),
  ),
  fault(
    'certz.version.force-overwrite:crls',
    'Forced CRLs under the version in use are acknowledged and ignored',
    ({ certz }) =>
      wrap(certz, 'merged', (merged, profile, slots) =>
        merged(
          profile,
          slots.crls && slots.crls.version === profile.crls?.version ? { ...slots, crls: profile.crls } : slots,
        ),
      ),
  ),
  fault('certz.version.force-on-finalize', 'A Finalize with force_overwrite is rejected', ({ certz }) =>
    wrap(certz, 'profileIdOf', (idOf, request, state) => {
      if (request.forceOverwrite && request.rotateRequest.case === 'finalizeRotation')
        throw invalid('nothing to overwrite');
      return idOf(request, state);
    }),
  ),
  fault(
    'certz.telemetry.version:truncated',
    'The version of a trust bundle is cut at 64 characters',
    editLeaves(/\/ca-trust-bundle-version$/, (value) => String(value).slice(0, 64)),
  ),
  fault('certz.rotate.unusable-rejected', 'A CRL that cannot be parsed is left out of its bundle', ({ certz }) =>
    wrap(certz.entities, 'slotOf', (slotOf, whole, key) => {
      try {
        return slotOf(whole, key);
      } catch (error) {
        if (whole.entity.case !== 'certificateRevocationListBundle') throw error;
        whole.entity.value.certificateRevocationLists.pop();
        return slotOf(whole, key);
      }
    }),
  ),

  fault('certz.existing.copy:crls', 'A copy of CRLs is empty', ({ certz }) =>
    wrap(certz.entities, 'copy', (copy, source, labels) => {
      const { crls, ...rest } = copy(source, labels);
      return crls ? { crls: { ...crls, value: [] } } : rest;
    }),
  ),
  fault('certz.existing.copy:linked', 'A copied trust bundle follows its source', ({ certz, profiles }) => {
    const copies = new WeakMap<object, string>();
    wrap(certz.entities, 'copy', (copy, source, labels) => {
      const slots = copy(source, labels);
      if (slots.trust && source.entityType === EntityType.TRUST_BUNDLE) copies.set(slots.trust, source.sslProfileId);
      return slots;
    });
    wrap(profiles, 'commit', (commit) => {
      commit();
      profiles.amend(
        (all) =>
          new Map(
            [...all].map(([id, profile]) => {
              const trust = profile.trust && all.get(copies.get(profile.trust) ?? '')?.trust;
              return [id, trust && trust.value !== profile.trust?.value ? { ...profile, trust } : profile];
            }),
          ),
      );
    });
  }),

  fault('certz.csr.fields:last-uri', 'A CSR lacks the last of several URIs', ({ certz }) =>
    wrap(certz, 'newCsr', (newCsr, params) =>
      newCsr(params?.san ? { ...params, san: { ...params.san, uris: params.san.uris.slice(0, 2) } } : params),
    ),
  ),
  fault('certz.csr.refused', 'A missing common name is filled in', ({ certz }) =>
    wrap(certz, 'newCsr', (newCsr, params) =>
      newCsr(params && { ...params, commonName: params.commonName || 'reference' }),
    ),
  ),
  fault('certz.csr.fresh-key', 'A generated key outlives its stream', ({ certz }) => {
    let latest: KeyObject | undefined;
    wrap(certz, 'newCsr', async (newCsr, params) => {
      const csr = await newCsr(params);
      latest = csr.key;
      return csr;
    });
    wrap(certz.entities, 'slotsOf', (slotsOf, entities, key) => slotsOf(entities, key ?? latest));
  }),

  fault('certz.onboard.served', 'The oIDevID is the IDevID', ({ certz }) =>
    wrap(certz.entities, 'onboard', (onboard, source) =>
      onboard(source === CertSource.OIDEVID ? CertSource.IDEVID : source),
    ),
  ),
  fault('certz.onboard.idevid-leaf-only', 'The IDevID can be anywhere in a chain', ({ certz }) =>
    wrap(certz.entities, 'requireIdevidAlone', () => undefined),
  ),
  fault('certz.profile.default-idevid', 'The default profile has a self-signed certificate', (router) => {
    const { certz, profiles, factory } = router;
    const value = certz.entities.onboard(CertSource.SELFSIGNED);
    profiles.amend(
      (all) =>
        new Map([...all].map(([id, { chain, ...rest }]) => [id, { ...rest, chain: chain && { ...chain, value } }])),
    );
    editTestbed(router, (dut) => void (dut.grpc.tls.ca += factory.certificates.selfSigned.cert));
  }),
];
