import { RpcError } from '../../harness/kit/grpc.js';
import { isAccepted, journey, requireAccepted, restingOn } from '../../harness/kit/journey.js';
import type { StoredPolicy } from '../../harness/kit/policies.js';
import type { Mode } from '../../proto/gen/gnsi/pathz_pb.js';
import type { Labels } from '../common/labels.js';
import { WAYS_TO_COMMIT } from './cases/commit-cases.js';
import { pathz } from './requirements.js';
import { ACTIVE, PathzFrame } from './tools/frame.js';
import { tracesIn } from './tools/instances.js';
import { READ, WRITE } from './tools/policies.js';
import { RealCalls } from './tools/real-calls.js';
import { awaitEffect, establishSplit, expectEffect, splitPolicy } from './tools/split-access.js';

const { rotate, version } = pathz;

export default journey(
  'Pathz-X12',
  {
    title: 'Every way to commit',
    needs: ['pathz'],
    allow: ['policies'],
    requirements: [rotate.commit, version.forceOverwrite, rotate.latestUpload, version.forceOnFinalize],
  },
  async (context) => {
    const { check } = context;
    const frame = await PathzFrame.open(context);
    const calls = await RealCalls.open(frame);
    const first = await establishSplit(calls, READ);

    const second = splitPolicy(calls, WRITE, nearLabels(first));
    const next = check(rotate.commit, 'a policy that is older than ACTIVE, and whose version differs only at its end');
    await frame.judgeFinalize(rotate.commit, await requireAccepted(next, frame.stage(second)), second);
    if (!expectEffect(next, await awaitEffect(calls, WRITE)))
      throw restingOn(rotate.commit, 'a finalized policy is not enforced');
    if (!frame.blindness) {
      const isLeft = (await tracesIn(frame, ACTIVE, [first])).length > 0;
      check(rotate.commit, 'the rules of the policy before').equal(isLeft ? 'still there' : 'gone', 'gone');
    }

    // Each way turns the caller's access round.
    let held: Mode = WRITE;
    for (const { row, name, commit } of WAYS_TO_COMMIT) {
      const [stale, mode]: [Mode, Mode] = held === READ ? [READ, WRITE] : [WRITE, READ];
      const judged = check(row, `real calls after ${name}`);
      const uploads = {
        active: second,
        turned: (labels?: Labels) => splitPolicy(calls, mode, labels),
        same: () => splitPolicy(calls, stale),
      };
      const committing = commit(frame, uploads).then((ending) => {
        if (ending instanceof RpcError) throw ending;
      });
      if (!(await isAccepted(judged, committing)) || !expectEffect(judged, await awaitEffect(calls, mode)))
        await establishSplit(calls, mode);
      held = mode;
    }
  },
);

function nearLabels({ version: name, createdOn }: StoredPolicy): Labels {
  return { version: name.slice(0, -1) + (name.endsWith('0') ? '1' : '0'), createdOn: BigInt(createdOn) - 1n };
}
