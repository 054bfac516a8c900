import { answerText, orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import { HOST_ROTATION } from '../../harness/dut/credentialz.js';
import { shown } from '../../harness/journey/checks.js';
import { journey } from '../../harness/journey/journey.js';
import { implementsGnsi } from '../../harness/platforms/index.js';
import { NotApplicable } from '../../harness/support/errors.js';
import { credentialz } from './requirements.js';

const { accepted } = credentialz.glome;

const GLOME_STATE = '/system/aaa/authentication/glome/state';

export default journey(
  'Credentialz-X17',
  { title: 'GLOME', needs: ['credentialz'], requirements: [accepted] },
  async ({ dut, check }) => {
    const { glome } = dut.profile;
    if (!implementsGnsi(dut.profile, '1.7.0'))
      throw new NotApplicable('GLOME came with gNSI v1.7.0 (profile.gnsiVersion)');
    if (!glome)
      throw new NotApplicable(
        'the format of its fields is not specified, so the operator has to give them (profile.glome)',
      );

    const begun = await orRefusal(
      dut.rotate(HOST_ROTATION, { request: { case: 'glome', value: { enabled: true, ...glome } } }),
    );
    if (begun instanceof RpcError) return check(accepted).observe(answerText(begun));
    const leaves = [];
    for (const name of ['enabled', 'active-glome-key-version', 'active-glome-key-created-on']) {
      leaves.push(`${name} ${shown((await dut.gnmi.leaf(`${GLOME_STATE}/${name}`)).value)}`);
    }
    await begun.rotation.abandon();
    check(accepted).observe(`accepted with the response ${shown(begun.answer.response.case)}; ${leaves.join(', ')}`);
  },
);
