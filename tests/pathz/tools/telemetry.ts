import { shown, Skip, type Checker } from '../../../harness/kit/journey.js';
import type { StoredPolicy } from '../../../harness/kit/policies.js';
import { serverNames, serverPath } from '../../common/grpc-servers.js';
import { echoOf, judgeEcho, judgeEchoIfReported, labelEchoes } from '../../common/labels.js';
import { isAbsent } from '../../common/leaves.js';
import { labelsOf } from '../../common/policy-frame.js';
import { pathz } from '../requirements.js';
import { ACTIVE, instanceLeaves, SANDBOX, type PathzFrame } from './frame.js';
import { attempted } from './own-reads.js';

/** Resolves to whether no leaf is wrong. */
export async function judgeActiveTelemetry(
  { dut, check }: PathzFrame,
  policy: StoredPolicy,
  when = '',
): Promise<boolean> {
  const row = pathz.telemetry.active;
  const labels = labelsOf(policy);
  const servers = await attempted(serverNames(dut));
  if (servers instanceof Skip) {
    check(row).skip(servers);
    return false;
  }
  const echoes = await Promise.all([
    labelEchoes(dut, instanceLeaves(ACTIVE), labels),
    echoOf(dut, `${instanceLeaves(ACTIVE)}instance`, 'ACTIVE'),
    // Only servers that offer gNSI have these leaves.
    ...servers.map((name) => labelEchoes(dut, `${serverPath(name)}/state/gnmi-pathz-policy-`, labels)),
  ]);
  const checkThen: Checker = (judged, leaf = '') => check(judged, `${leaf} ${when}`.trim());
  for (const echo of echoes.flat()) judgeEchoIfReported(checkThen, row, echo);
  return echoes.flat().every(({ isRight, reading }) => isRight || isAbsent(reading));
}

/** While the upload is open. Resolves to whether its version was shown. */
export async function judgeSandboxTelemetry({ dut, check }: PathzFrame, policy: StoredPolicy): Promise<boolean> {
  const echoes = await attempted(labelEchoes(dut, instanceLeaves(SANDBOX), labelsOf(policy)));
  if (echoes instanceof Skip) check(pathz.telemetry.sandbox).skip(echoes);
  else for (const echo of echoes) judgeEcho(check, pathz.telemetry.sandbox, echo);
  return !(echoes instanceof Skip) && echoes[0].isRight;
}

export async function judgeSandboxCleared({ dut, check }: PathzFrame, { version }: StoredPolicy): Promise<void> {
  const row = check(pathz.telemetry.sandbox, 'after a rollback');
  const leftOver = await attempted(
    dut.eventually(
      () => dut.gnmi.leaf(`${instanceLeaves(SANDBOX)}version`),
      ({ value }) => value !== version,
    ),
  );
  if (leftOver instanceof Skip) row.skip(leftOver);
  else row.holds(leftOver.value !== version, 'another version, or none', shown(leftOver.value));
}
