import { CSRSuite, type Entity } from '../../../proto/gen/gnsi/certz_pb.js';
import { invalid } from '../../basics/status-error.js';
import { passwordsOnly } from '../../seams/tls.js';
import { wrap, type Modification } from '../../seams/wrap.js';
import { PROFILE } from '../sonic.js';

const KNOWN_ENTITIES: Entity['entity']['case'][] = [
  'certificateChain',
  'trustBundle',
  'certificateRevocationListBundle',
];

export const certzGaps: Modification = (router) => {
  const { certz, grpc } = router;
  // The first message names the profile, and a blank id means the only one.
  wrap(certz, 'profileIdOf', (idOf, request, state) => {
    const sslProfileId = state.profileId ?? (request.sslProfileId || PROFILE);
    return idOf({ ...request, sslProfileId }, state);
  });
  wrap(certz.entities, 'slotOf', (slotOf, entity, generatedKey) => slotOf(asRead(entity), generatedKey));

  wrap(certz, 'canGenerateCSR', (_usual, { params }) => ({ canGenerate: Boolean(params?.commonName) }));
  wrap(certz, 'newCsr', (newCsr, params) => {
    if (params?.csrSuite === CSRSuite.CSRSUITE_X509_KEY_TYPE_EDDSA_ED25519) throw invalid('Ed25519 is not supported');
    return newCsr(params && { ...params, san: undefined, ipAddress: '', emailId: '' });
  });

  // Started without a CA file, it holds no client against the trust bundle.
  wrap(grpc, 'admits', () => Promise.resolve(true));
  passwordsOnly(router);
};

/** Only the deprecated fields of a certificate are read, and of a trust bundle only the first link. */
function asRead(whole: Entity): Entity {
  const { entity, version, createdOn } = whole;
  if (version === '' || createdOn === 0n) throw invalid('an entity needs a version and created_on');
  if (!KNOWN_ENTITIES.includes(entity.case)) throw invalid('the type of the entity is not known');
  if (entity.case !== 'certificateChain' && entity.case !== 'trustBundle') return whole;
  const { certificate, parent } = entity.value;
  if (!certificate?.certificate.length) throw invalid('the entity holds no certificate');
  const isParentRead = entity.case === 'certificateChain' && Boolean(parent?.certificate?.certificate.length);
  return { ...whole, entity: { ...entity, value: { ...entity.value, parent: isParentRead ? parent : undefined } } };
}
