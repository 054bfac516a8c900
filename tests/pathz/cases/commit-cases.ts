// The less usual ways in which a policy becomes ACTIVE.
import { create } from '@bufbuild/protobuf';
import type { AnyRotation, Ending } from '../../../harness/kit/grpc.js';
import type { Requirement } from '../../../harness/kit/journey.js';
import { PATHZ_ROTATION } from '../../../harness/kit/policies.js';
import { RotateRequestSchema } from '../../../proto/gen/gnsi/pathz_pb.js';
import type { Labels } from '../../common/labels.js';
import { labelsOf } from '../../common/policy-frame.js';
import { pathz } from '../requirements.js';
import type { MarkedRules, PathzFrame } from '../tools/frame.js';

const { rotate, version } = pathz;

export interface Uploads {
  /** The policy in force when the first way is taken. */
  active: MarkedRules;
  /** A new policy that turns the caller's access round. Each way has to put one of these in force. */
  turned: (labels?: Labels) => MarkedRules;
  /** A new policy that leaves it as it is. */
  same: () => MarkedRules;
}

interface WayToCommit {
  row: Requirement;
  name: string;
  /** A rejection is thrown. */
  commit: (frame: PathzFrame, uploads: Uploads) => Promise<Ending>;
}

export const WAYS_TO_COMMIT: WayToCommit[] = [
  {
    row: version.forceOverwrite,
    name: 'an overwrite that keeps the version and the time',
    commit: (frame, { active, turned }) => frame.commit(turned(labelsOf(active)), true),
  },
  {
    row: rotate.latestUpload,
    name: 'three uploads on one stream and a Finalize',
    async commit(frame, { turned, same }) {
      const rotation = await frame.stageAsSetUp(same());
      for (const policy of [same(), turned()]) await frame.restage(rotation, policy);
      return frame.finalize(rotation);
    },
  },
  {
    row: version.forceOnFinalize,
    name: 'a Finalize with force_overwrite',
    commit: async (frame, { turned }) => frame.finalize(finalizingByForce(await frame.stageAsSetUp(turned()))),
  },
];

function finalizingByForce(rotation: AnyRotation): AnyRotation {
  const request = create(RotateRequestSchema, { ...PATHZ_ROTATION.finalize, forceOverwrite: true });
  const finalize = (): Promise<Ending> => rotation.finalize(request);
  return Object.create(rotation, { finalize: { value: finalize } }) as AnyRotation;
}
