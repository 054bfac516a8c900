import { RpcError } from '../../harness/clients/grpc/errors.js';
import { ABANDONMENTS } from '../../harness/clients/grpc/rotation.js';
import { journey } from '../../harness/journey/journey.js';
import { PathzFrame, SANDBOX, type MarkedRules } from './frame.js';
import { basePolicy } from './policies.js';
import { pathz } from './requirements.js';

const { rotate, instance } = pathz;

export default journey(
  'Pathz-X4',
  {
    title: 'Rollback and concurrency',
    needs: ['pathz'],
    requirements: [rotate.rollback, instance.invalid, rotate.concurrentUnavailable],
  },
  async (context) => {
    const { check } = context;
    const frame = await PathzFrame.open(context);
    const newPolicy = (): MarkedRules => frame.policyOf(basePolicy('reader', 'admin-1', 'port1'));
    for (const ending of ABANDONMENTS) {
      const before = await frame.activeState();
      await (await frame.stage(newPolicy())).abandon(ending);
      // Once the sandbox is gone, the device has made up its mind about the upload.
      await frame.expectNoInstance(SANDBOX, `on SANDBOX, after ${ending}`);
      await frame.expectActiveState(check(rotate.rollback, `after ${ending}`), before);
    }

    const first = newPolicy();
    const rotation = await frame.stage(first);
    if (await frame.judgeIntruder(rotate.concurrentUnavailable, newPolicy())) {
      const held = await frame.get(SANDBOX);
      check(rotate.concurrentUnavailable, 'the version of SANDBOX').equal(
        held instanceof RpcError ? held.summary : held.version,
        first.version,
      );
    }
    await rotation.abandon();
  },
);
