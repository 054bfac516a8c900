// A device that dies looks at first like one that does not conform: what was expected never comes.
import { knock } from '../dut/admission.js';
import type { Dut } from '../dut/dut.js';
import { checkResult, isMiss, type CheckResult, type Finding } from '../results/model.js';
import { ConnectionError } from '../support/errors.js';

/** Why the device does not answer, if it does not. A refusal is an answer. */
export async function silenceOf(dut: Dut, protocol: 'gnmi' | 'netconf'): Promise<string | undefined> {
  try {
    if (protocol === 'netconf') await dut.netconf.ssh.greeting();
    else await dut.gnmi.despiteRestart(() => knock(dut));
    return undefined;
  } catch (error) {
    return error instanceof ConnectionError ? error.message : undefined;
  }
}

/**
 * A miss after the device's last answer may be only a sign of its death. It becomes an `error`, which keeps what was
 * expected and found in its reason. Earlier ones stand.
 */
export function inDoubt(check: CheckResult, cause: string, lastAnswerAtMs: number): CheckResult {
  const isDoubtful = (finding: Finding): boolean => isMiss(finding) && (finding.atMs ?? Infinity) >= lastAnswerAtMs;
  if (!check.findings.some(isDoubtful)) return check;
  const findings = check.findings.map((finding): Finding => {
    const { subject, expected = '', actual = '' } = finding;
    const reason = `${cause}. Before that, expected ${expected}, actual ${actual}`;
    return isDoubtful(finding) ? { verdict: 'error', subject, reason } : finding;
  });
  if (findings.some(isMiss)) return checkResult(check.requirement, check.level, findings);
  // The parts that passed do not make a pass of a row that may have failed.
  const { requirement, level } = check;
  return { requirement, level, ...findings.find(({ verdict }) => verdict === 'error'), verdict: 'error', findings };
}
