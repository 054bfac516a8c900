import { status } from '@grpc/grpc-js';
import { implementsGnsi } from '../../harness/kit/device.js';
import { answerText, orRefusal, RpcError } from '../../harness/kit/grpc.js';
import { journey, NotApplicable, NotTried, shown } from '../../harness/kit/journey.js';
import { echoOf, judgeEcho, judgeEchoIfReported, leafName } from '../common/labels.js';
import { credentialz } from './requirements.js';
import { GLOME_STATE, glomeChange } from './tools/host-changes.js';
import { Lab } from './tools/lab.js';

const { accepted } = credentialz.glome;
const telemetry = credentialz.telemetry.glome;

export default journey(
  'Credentialz-X17',
  { title: 'GLOME', needs: ['credentialz'], requirements: [accepted, telemetry] },
  async (context) => {
    const { dut } = context;
    const { glome } = dut.profile;
    if (!implementsGnsi(dut.profile, '1.7.0'))
      throw new NotApplicable('GLOME came with gNSI v1.7.0 (profile.gnsiVersion)');
    if (!glome)
      throw new NotTried('the format of its fields is not specified, so the operator has to give them (profile.glome)');

    const lab = new Lab(context);
    await judgeGlome(lab, glome).finally(() => lab.endHostChanges(telemetry));
  },
);

async function judgeGlome({ dut, check, host }: Lab, glome: Parameters<typeof glomeChange>[0]): Promise<void> {
  const refusal = await orRefusal(host.send(glomeChange(glome)));
  if (refusal instanceof RpcError) {
    check(accepted).observe(answerText(refusal));
    if (refusal.code === status.OK) throw new NotTried('the GLOME request was left unanswered');
    throw new NotApplicable('the device does not take GLOME');
  }
  const enabled = await echoOf(dut, `${GLOME_STATE}/enabled`, 'true');
  check(accepted).observe(
    `accepted with the response ${shown(host.lastResponse)}; enabled is ${enabled.reading.unread ? 'not readable' : shown(enabled.reading.value)}`,
  );
  if (enabled.reading.value === undefined) judgeEchoIfReported(check, telemetry, enabled);
  else if (!enabled.isRight) check(telemetry).skip('GLOME does not show as enabled before finalize');
  else {
    for (const echo of [enabled, await echoOf(dut, `${GLOME_STATE}/active-glome-key-version`, `${glome.keyVersion}`)])
      judgeEcho(check, telemetry, echo);
    const time = await dut.gnmi.leaf(`${GLOME_STATE}/active-glome-key-created-on`);
    check(telemetry, leafName(time.path))
      .on(time)
      .holds(/^[1-9]\d*$/.test(time.value ?? ''), 'a time above zero', shown(time.value));
    const rejection = await host.sendAll([glomeChange(glome, false)]);
    if (rejection) check(accepted, 'turning it off on the same stream').observe(answerText(rejection));
    else judgeEchoIfReported(check, telemetry, await echoOf(dut, `${GLOME_STATE}/enabled`, 'false'));
  }
}
