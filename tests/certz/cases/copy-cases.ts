// Copies by `existing_entity`: those that have to work, in their order, and those that have to be refused.
import { status } from '@grpc/grpc-js';
import { ExistingEntity_EntityType as EntityType } from '../../../proto/gen/gnsi/certz_pb.js';
import { placed, POSITIONS } from '../tools/answers.js';
import { whole, type Holding, type Slot } from '../tools/editions.js';
import { existingEntity, type Entity } from '../tools/entities.js';
import { unusedProfileId } from '../tools/ssl-profile.js';

export const ENTITY_TYPES: Record<Slot, EntityType> = {
  certificate: EntityType.CERTIFICATE_CHAIN,
  bundle: EntityType.TRUST_BUNDLE,
  crls: EntityType.CERTIFICATE_REVOCATION_LIST_BUNDLE,
};

export interface CopyStep {
  name: string;
  /** What the source is rotated to first. */
  source?: Holding | 'deleted';
  copies?: Slot[];
  /** What the destination holds afterwards. It begins with edition 1 of everything. */
  leadsTo: Holding;
}

/** A bundle is never copied without its CRLs, since some devices take no CA that has none. */
export const COPY_STEPS: CopyStep[] = [
  {
    name: 'a copy of the certificate alone',
    source: whole(2),
    copies: ['certificate'],
    leadsTo: { ...whole(1), certificate: 2 },
  },
  {
    name: 'a copy of bundle and CRLs',
    source: whole(3),
    copies: ['bundle', 'crls'],
    leadsTo: { ...whole(3), certificate: 2 },
  },
  {
    name: 'a copy of the CRLs alone',
    source: { certificate: 1, bundle: 3, crls: 1 },
    copies: ['crls'],
    leadsTo: { certificate: 2, bundle: 3, crls: 1 },
  },
  {
    name: 'a second copy of them, with all else',
    copies: ['crls', 'certificate', 'bundle'],
    leadsTo: { certificate: 1, bundle: 3, crls: 1 },
  },
  { name: 'a rotation of the source', source: whole(2), leadsTo: { certificate: 1, bundle: 3, crls: 1 } },
  { name: 'the deletion of the source', source: 'deleted', leadsTo: { certificate: 1, bundle: 3, crls: 1 } },
];

export interface BadCopy {
  name: string;
  entities: Entity[];
  code: status.NOT_FOUND | status.INVALID_ARGUMENT;
}

/** `good` holds an entity of each type that the device takes, and that the profile `source` has. */
export function badCopies(source: string, good: readonly [Slot, Entity][]): BadCopy[] {
  const { NOT_FOUND, INVALID_ARGUMENT } = status;
  const nearMisses = {
    'without its last character': source.slice(0, -1),
    'with a character added': `${source}0`,
    'in upper case': source.toUpperCase(),
  };
  return [
    ...good.flatMap(([slot, entity], index): BadCopy[] => {
      const copy = (id: string): Entity => existingEntity(id, ENTITY_TYPES[slot]);
      const others = good.flatMap(([other, each]) => (other === slot ? [] : each));
      const position = POSITIONS[index] ?? 'last';
      return [
        {
          name: `${slot} from an unknown profile, ${position}`,
          entities: placed(copy(unusedProfileId()), position, others),
          code: NOT_FOUND,
        },
        {
          name: `${slot} from a blank source, ${position}`,
          entities: placed(copy(''), position, others),
          code: INVALID_ARGUMENT,
        },
        position === 'middle'
          ? {
              name: `${slot} copied first, and supplied last`,
              entities: [copy(source), ...others, entity],
              code: INVALID_ARGUMENT,
            }
          : {
              name: `${slot} supplied first, and copied last`,
              entities: [entity, ...others, copy(source)],
              code: INVALID_ARGUMENT,
            },
      ];
    }),
    ...Object.entries(nearMisses).map(([how, id]): BadCopy => ({
      name: `the id of the source ${how}`,
      entities: [existingEntity(id, ENTITY_TYPES.certificate)],
      code: NOT_FOUND,
    })),
  ];
}
