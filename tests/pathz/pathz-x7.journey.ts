import { answerText } from '../../harness/kit/grpc.js';
import { journey, orSkip, Skip, skipping } from '../../harness/kit/journey.js';
import { Action, Mode } from '../../proto/gen/gnsi/pathz_pb.js';
import { reportIdleRotation } from '../common/idle-rotation.js';
import { pathz } from './requirements.js';
import { PathzFrame, type MarkedRules } from './tools/frame.js';
import { permit, READ, WRITE, type PathRule } from './tools/policies.js';
import { requireWorkingCommit } from './tools/real-calls.js';

const { validate, version, rotate } = pathz;

const sound = permit({ user: 'reader' }, READ, '/system');
const BAD_RULES: Record<string, PathRule[]> = {
  'a star as an element name': [{ ...sound, path: '/system/*/hostname' }],
  'a star inside a key value': [{ ...sound, path: '/interfaces/interface[name=Ethernet*]' }],
  'no action': [{ ...sound, action: Action.UNSPECIFIED }],
  'no mode': [{ ...sound, mode: Mode.UNSPECIFIED }],
  'no principal': [{ ...sound, who: { user: '' } }],
  'an undefined group': [{ ...sound, who: { group: 'undefined' } }],
  'a repeated id': [
    { ...sound, id: 'twice' },
    { ...sound, mode: WRITE, id: 'twice' },
  ],
};

export default journey(
  'Pathz-X7',
  {
    title: 'Undefined corners',
    needs: ['pathz'],
    requirements: [validate.badRules, rotate.finalizeTimeout, version.reuseRejected],
  },
  async (context) => {
    const { check } = context;
    const frame = await PathzFrame.open(context);
    const newPolicy = (): MarkedRules => frame.policyOf({ rules: [sound] });
    await skipping(check, [validate.badRules, rotate.finalizeTimeout], async () => {
      await (await frame.stageAsSetUp(newPolicy())).abandon();
      for (const [subject, rules] of Object.entries(BAD_RULES)) {
        const answer = await orSkip(frame.offer(frame.policyOf({ rules })));
        if (answer instanceof Skip) check(validate.badRules, subject).skip(answer);
        else check(validate.badRules, subject).observe(answerText(answer));
      }
      await reportIdleRotation(context, check(rotate.finalizeTimeout), () => frame.stageAsSetUp(newPolicy()));
    });

    await skipping(check, [version.reuseRejected], async () => {
      await requireWorkingCommit(frame);
      const [superseded, active] = [newPolicy(), newPolicy()];
      for (const policy of [superseded, active]) await frame.establish(policy);
      await frame.judgeReuse(version.reuseRejected, active);
      check(version.reuseRejected, 'a superseded version').observe(answerText(await frame.offer(superseded)));
    });
  },
);
