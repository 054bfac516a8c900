import { performStep } from '../../harness/kit/changes.js';
import { journey } from '../../harness/kit/journey.js';
import { pathz } from './requirements.js';
import { ACTIVE, PathzFrame } from './tools/frame.js';
import { activeState } from './tools/instances.js';
import { basePolicy } from './tools/policies.js';
import { portsOf } from './tools/ports.js';

const { get, removal } = pathz;

export default journey(
  'Pathz-4',
  { title: 'Removal by CLI', needs: ['pathz'], allow: ['policies'], requirements: [get.roundTrip, removal.cli] },
  async (context) => {
    const { dut, check } = context;
    const frame = await PathzFrame.open(context);
    if (frame.blindness) throw frame.blindness;
    const policy = frame.policyOf(basePolicy('reader', 'admin-1', (await portsOf(dut)).names[0]));
    await frame.establish(policy);
    await frame.expectReturned(check(get.roundTrip), policy);

    const steps = dut.profile.pathz.removal;
    if (!steps)
      return check(removal.cli).skip('the profile gives no command that removes the policy (profile.pathz.removal)');
    for (const step of steps) await performStep(dut, step);
    const stays = await dut.eventually(
      () => frame.namesVersion(policy, ACTIVE),
      (isNamed) => !isNamed,
    );
    check(removal.cli).observe(`the policy ${stays ? 'stays' : 'is gone'}. ${await activeState(frame)}`);
  },
);
