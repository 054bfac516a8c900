import 'reflect-metadata';
import { status } from '@grpc/grpc-js';
import { X509Crl } from '@peculiar/x509';
import { invalid } from '../basics/status-error.js';
import type { RotationState } from '../certz/service.js';
import { loseBindingsAtReboot, optionalClientCertificate, refuseByStatus } from '../seams/tls.js';
import { declare, wrap } from '../seams/wrap.js';
import type { Variation } from './variation.js';

const APPLY_MS = 40;

export const TLS_VARIATIONS: Variation[] = [
  {
    name: 'untrusted-client-denied',
    description: 'An untrusted client keeps its connection, and gets PERMISSION_DENIED for every RPC',
    journeys: ['certz-1.2', 'certz-5.1', 'certz-x4', 'certz-x16'],
    concedes: { 'certz.trust.connection-closed': 'warn' },
    excludes: ['*'],
    apply: refuseByStatus(status.PERMISSION_DENIED),
  },
  {
    name: 'optional-client-certificate',
    description: 'A client may do without a certificate, and the testbed does not say that it needs one',
    journeys: ['certz-x16'],
    apply(router) {
      optionalClientCertificate(router);
      declare(router, 'certz', { mutualTls: 'auto' });
    },
  },
  {
    name: 'strict-uploads',
    description:
      'A certz stream takes one upload, CRLs cannot come first in it, and there has to be one for each trusted CA or none',
    journeys: ['certz-x4', 'certz-x6', 'certz-x18', 'certz-x22'],
    concedes: { 'certz.rotate.several-uploads': 'skip' },
    apply({ certz }) {
      const used = new WeakSet<RotationState>();
      wrap(certz, 'apply', async (apply, request, state) => {
        const entities = request.rotateRequest.case === 'certificates' ? request.rotateRequest.value.entities : [];
        if (used.has(state)) throw invalid('finalize was expected');
        if (entities.length > 0) used.add(state);
        if (entities.length > 1 && entities[0]?.entity.case === 'certificateRevocationListBundle')
          throw invalid('a CRL has to follow its issuer');
        return apply(request, state);
      });
      wrap(certz, 'merged', (merge, profile, slots) => {
        const merged = merge(profile, slots);
        const issuers = merged.crls?.value.map((pem) => new X509Crl(pem).issuer);
        const subjects = merged.trust?.value.map(({ subject }) => subject) ?? [];
        if (issuers && issuers.toSorted().join() !== subjects.toSorted().join())
          throw invalid('the CRLs do not match the CAs');
        return merged;
      });
    },
  },
  {
    name: 'slow-tls-apply',
    description: 'The gRPC servers go on with the old certificate, trust and CRLs for a while after each change',
    journeys: ['certz-x4', 'certz-x11', 'certz-x16', 'certz-x18', 'certz-x19', 'certz-x22'],
    apply({ profiles, grpc }) {
      let applied = profiles.live;
      const applyLater = <Args extends unknown[]>(change: (...args: Args) => void, ...args: Args): void => {
        change(...args);
        const { live } = profiles;
        setTimeout(() => (applied = live), APPLY_MS);
      };
      wrap(profiles, 'stage', applyLater);
      wrap(profiles, 'end', applyLater);
      wrap(profiles, 'amend', applyLater);
      wrap(grpc, 'profileOf', (profileOf, server) => {
        const late = applied.get(grpc.profileIdOf(server));
        return late?.chain ? late : profileOf(server);
      });
    },
  },
  {
    name: 'binding-lost-at-reboot',
    description: 'SSL profiles outlive a reboot, but the bindings were never saved',
    journeys: ['certz-x10'],
    apply: loseBindingsAtReboot,
  },
];
