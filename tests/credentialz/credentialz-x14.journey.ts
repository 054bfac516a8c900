import { endingText } from '../../harness/clients/grpc/rotation.js';
import { journey } from '../../harness/journey/journey.js';
import { inSeconds } from '../../harness/support/waiting.js';
import { keyGrant } from './grants.js';
import { Lab } from './lab.js';
import { admits, fateOf } from './logins.js';
import { credentialz } from './requirements.js';

const { finalizeTimeout } = credentialz.rotate;

export default journey(
  'Credentialz-X14',
  { title: 'Rotation left open', needs: ['credentialz', 'ssh'], slow: true, requirements: [finalizeTimeout] },
  async (context) => {
    const { dut, accounts, check } = context;
    const lab = new Lab(context);
    const change = await keyGrant(lab, await accounts.createBare());
    const rotation = await lab.stage(change);

    const started = performance.now();
    const ending = await rotation.ending(dut.deadlines.idleRotation);
    const waited = inSeconds(performance.now() - started);
    const story =
      ending === 'left open'
        ? `still open after ${waited}; on finalize: ${endingText(await rotation.finalize())}`
        : `after ${waited}: ${endingText(ending)}`;
    check(finalizeTimeout).observe(`${story}; the new key is then ${fateOf(await admits(dut, change.login))}`);
  },
);
