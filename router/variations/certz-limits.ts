import { status } from '@grpc/grpc-js';
import { CSRSuite, type CSRParams } from '../../proto/gen/gnsi/certz_pb.js';
import { invalid, StatusError } from '../basics/status-error.js';
import { wrap } from '../seams/wrap.js';
import type { Variation } from './variation.js';

function isPlain(params: CSRParams | undefined): boolean {
  return CSRSuite[params?.csrSuite ?? 0]?.includes('PRIME256V1') === true && params?.emailId === '';
}

export const CERTZ_LIMIT_VARIATIONS: Variation[] = [
  {
    name: 'narrow-certz',
    description:
      'certz takes only short plain versions, one plain P-256 CSR a stream, no on-board source, and no AddProfile during a rotation',
    journeys: ['certz-x3', 'certz-x12', 'certz-x20', 'certz-x21'],
    skips: ['certz-x21'],
    excludes: ['*'],
    apply({ certz, profiles }) {
      wrap(certz, 'canGenerateCSR', (ask, request) => ({
        canGenerate: ask(request).canGenerate && isPlain(request.params),
      }));
      wrap(certz, 'apply', (apply, request, state) => {
        const { rotateRequest: part } = request;
        if (part.case === 'generateCsr' && (state.generatedKey || !isPlain(part.value.params)))
          throw invalid('this CSR cannot be made');
        return apply(request, state);
      });
      wrap(certz.entities, 'slotOf', (slotOf, entity, key) => {
        if (!/^[\w.-]{1,64}$/.test(entity.version)) throw invalid('the version is not a plain word');
        return slotOf(entity, key);
      });
      wrap(certz.entities, 'onboard', () => {
        throw new StatusError(status.UNIMPLEMENTED, 'there is no on-board certificate');
      });
      wrap(certz, 'addProfile', (add, request) => {
        if (profiles.provisional) throw new StatusError(status.UNAVAILABLE, 'a rotation is in progress');
        return add(request);
      });
    },
  },
  {
    name: 'empty-copies',
    description: 'An entity that a profile lacks can be copied from it, which changes nothing',
    journeys: ['certz-x20'],
    concedes: { 'certz.profile.starts-empty': 'skip' },
    excludes: ['*'],
    apply: ({ certz, profiles }) =>
      wrap(certz.entities, 'copy', (copy, source, labels) =>
        Object.keys(profiles.committed.get(source.sslProfileId) ?? { unknown: true }).length > 0
          ? copy(source, labels)
          : {},
      ),
  },
];
