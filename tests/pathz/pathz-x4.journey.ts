import { status } from '@grpc/grpc-js';
import { ABANDONMENTS } from '../../harness/kit/grpc.js';
import { expectRejection, isAccepted, journey, skipping } from '../../harness/kit/journey.js';
import { PolicyInstance } from '../../proto/gen/gnsi/pathz_pb.js';
import { pathz } from './requirements.js';
import { PathzFrame, SANDBOX, type MarkedRules } from './tools/frame.js';
import { expectNoInstance, isInSandbox, tracesIn, unseenUpload } from './tools/instances.js';
import { basePolicy } from './tools/policies.js';
import { portsOf } from './tools/ports.js';
import { DoomedUpload } from './tools/rollback.js';

const { rotate, instance } = pathz;

export default journey(
  'Pathz-X4',
  {
    title: 'Rollback and concurrency',
    needs: ['pathz'],
    requirements: [rotate.rollback, instance.invalid, rotate.concurrentUnavailable, rotate.latestUpload],
  },
  async (context) => {
    const { dut, check } = context;
    const frame = await PathzFrame.open(context);
    const [port] = (await portsOf(dut)).names;
    const newPolicy = (): MarkedRules => frame.policyOf(basePolicy('reader', 'admin-1', port));
    for (const ending of ABANDONMENTS) {
      const upload = await DoomedUpload.stage(frame, newPolicy());
      await upload.rotation.abandon(ending);
      if (upload.wasSeen) await expectNoInstance(frame, SANDBOX, `on SANDBOX, after ${ending}`);
      else check(instance.invalid).skip(unseenUpload(frame));
      await upload.judgeRollback(ending);
    }

    await skipping(check, [rotate.latestUpload], () => judgeUploadsOnOneStream(frame, newPolicy));

    const first = newPolicy();
    const rotation = await frame.stageAsSetUp(first);
    const wasSeen = await isInSandbox(frame, first);
    await expectNoInstance(frame, PolicyInstance.UNSPECIFIED, 'with no instance, during a rotation');
    if (await frame.judgeIntruder(rotate.concurrentUnavailable, newPolicy())) {
      // The end of the second must not have freed the lock.
      const third = await frame.intrude(newPolicy());
      expectRejection(check(rotate.concurrentUnavailable, 'a third rotation'), third, status.UNAVAILABLE);
      const held = check(rotate.concurrentUnavailable, 'SANDBOX afterwards');
      if (wasSeen)
        held.equal((await isInSandbox(frame, first)) ? 'the first upload' : 'something else', 'the first upload');
      else held.skip(unseenUpload(frame));
    }
    await rotation.abandon();
  },
);

/** Three uploads, of which SANDBOX holds only the latest, and of which none is left afterwards. */
async function judgeUploadsOnOneStream(frame: PathzFrame, newPolicy: () => MarkedRules): Promise<void> {
  if (frame.blindness) return frame.check(rotate.latestUpload).skip(frame.blindness);
  const uploads = [newPolicy(), newPolicy(), newPolicy()] as const;
  const doomed = await DoomedUpload.stage(frame, uploads[0]);
  const numbered = (policies: readonly MarkedRules[]): string =>
    policies.map((policy) => `upload ${uploads.indexOf(policy) + 1}`).join(' and ') || 'none';
  for (const upload of uploads.slice(1)) {
    const row = frame.check(rotate.latestUpload, `SANDBOX after ${numbered([upload])} of one stream`);
    if (!(await isAccepted(row, frame.restage(doomed.rotation, upload)))) break;
    if (!doomed.wasSeen) row.skip(unseenUpload(frame));
    else {
      const isNamed = await frame.namesVersion(upload, SANDBOX);
      const rules = numbered(await tracesIn(frame, SANDBOX, uploads));
      row.equal(
        `the rules of ${rules}${isNamed ? '' : ', under another version'}`,
        `the rules of ${numbered([upload])}`,
      );
    }
  }
  await doomed.rotation.abandon();
  await doomed.judgeRollback('several uploads and a cancel');
}
