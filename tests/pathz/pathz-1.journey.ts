import { requireAccepted } from '../../harness/journey/acceptance.js';
import { shown } from '../../harness/journey/checks.js';
import { journey } from '../../harness/journey/journey.js';
import { requireConsent } from '../../harness/journey/options.js';
import { judgeEcho, labelEchoes } from '../common/labels.js';
import { labelsOf } from '../common/policy-frame.js';
import { instanceLeaves, PathzFrame, SANDBOX } from './frame.js';
import { basePolicy } from './policies.js';
import { pathz } from './requirements.js';
import { judgeActiveTelemetry } from './telemetry.js';

const { rotate, version, get, telemetry } = pathz;

export default journey(
  'Pathz-1',
  {
    title: 'Rotation and freshness',
    needs: ['pathz'],
    requirements: [
      telemetry.sandbox,
      rotate.rollback,
      rotate.commit,
      telemetry.active,
      get.roundTrip,
      version.reuseRejected,
      version.forceOverwrite,
    ],
  },
  async (context) => {
    const { dut, check, options } = context;
    const frame = await PathzFrame.open(context);
    const rules = basePolicy('reader', 'admin-1', 'port1');

    const before = await frame.activeState();
    const dropped = frame.policyOf(rules);
    const rotation = await requireAccepted(check(rotate.commit), frame.stage(dropped));
    for (const echo of await labelEchoes(dut, instanceLeaves(SANDBOX), labelsOf(dropped)))
      judgeEcho(check, telemetry.sandbox, echo);
    await rotation.abandon('disconnect');
    const leftOver = await dut.eventually(
      () => dut.gnmi.leaf(`${instanceLeaves(SANDBOX)}version`),
      ({ value }) => value !== dropped.version,
    );
    check(telemetry.sandbox, 'after a rollback').holds(
      leftOver.value !== dropped.version,
      'another version, or none',
      shown(leftOver.value),
    );
    await frame.expectActiveState(check(rotate.rollback, 'after disconnect'), before);

    requireConsent(options, 'policies');
    const policy = frame.policyOf(rules);
    await frame.judgeFinalize(rotate.commit, await frame.stage(policy), policy);
    await judgeActiveTelemetry(frame, policy);
    const isFaithful = await frame.expectReturned(check(get.roundTrip), policy);

    await frame.judgeReuse(version.reuseRejected, policy);
    const forced = frame.policyOf(basePolicy('reader', 'admin-2', 'port1'), labelsOf(policy));
    await requireAccepted(check(version.forceOverwrite), frame.commit(forced, true));
    if (isFaithful) await frame.expectReturned(check(version.forceOverwrite), forced);
    else await frame.expectDecides(check(version.forceOverwrite), forced, 'the forced policy');
  },
);
