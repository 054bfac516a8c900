import { endingText } from '../../harness/kit/grpc.js';
import { journey } from '../../harness/kit/journey.js';
import { idleStory } from '../common/idle-rotation.js';
import { credentialz } from './requirements.js';
import { newGrant } from './tools/grants.js';
import { Lab } from './tools/lab.js';
import { admits, fateOf } from './tools/logins.js';
import { workingWitness } from './tools/working-logins.js';

const { finalizeTimeout } = credentialz.rotate;

export default journey(
  'Credentialz-X14',
  { title: 'Rotation left open', needs: ['credentialz', 'ssh'], slow: true, requirements: [finalizeTimeout] },
  async (context) => {
    const { dut, check } = context;
    const lab = new Lab(context);
    const change = await newGrant(lab, await workingWitness(lab), await lab.newAccount());
    const rotation = await lab.stage(change);

    const { isOpen, story } = await idleStory(dut, rotation);
    const sequel = isOpen ? `; on finalize ${endingText(await rotation.finalize())}` : '';
    check(finalizeTimeout).observe(
      `${story}${sequel}; the new ${change.kind} is then ${fateOf(await admits(dut, change.login))}`,
    );
  },
);
