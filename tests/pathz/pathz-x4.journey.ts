import { ABANDONMENTS } from '../../harness/clients/grpc/rotation.js';
import { journey } from '../../harness/journey/journey.js';
import { PathzFrame, SANDBOX, type MarkedRules } from './frame.js';
import { expectNoInstance, isInSandbox, unseenUpload } from './instances.js';
import { basePolicy } from './policies.js';
import { portsOf } from './ports.js';
import { pathz } from './requirements.js';
import { DoomedUpload } from './rollback.js';

const { rotate, instance } = pathz;

export default journey(
  'Pathz-X4',
  {
    title: 'Rollback and concurrency',
    needs: ['pathz'],
    requirements: [rotate.rollback, instance.invalid, rotate.concurrentUnavailable],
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

    const first = newPolicy();
    const rotation = await frame.stageAsSetUp(first);
    const wasSeen = await isInSandbox(frame, first);
    if (await frame.judgeIntruder(rotate.concurrentUnavailable, newPolicy())) {
      const held = check(rotate.concurrentUnavailable, 'SANDBOX afterwards');
      if (wasSeen)
        held.equal((await isInSandbox(frame, first)) ? 'the first upload' : 'something else', 'the first upload');
      else held.skip(unseenUpload(frame));
    }
    await rotation.abandon();
  },
);
