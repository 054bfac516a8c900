// A device that dies looks at first like one that does not conform: what was expected never comes.
import { orRefusal } from '../clients/grpc/errors.js';
import { CLOCK_LEAF } from '../dut/clock.js';
import type { Dut } from '../dut/dut.js';
import { isMiss, worstOf, type CheckResult, type Finding } from '../report/model.js';
import { ConnectionError } from '../support/errors.js';

/** Why the device does not answer, if it does not. A refusal is an answer. */
export async function silenceOf(dut: Dut, protocol: 'gnmi' | 'netconf'): Promise<string | undefined> {
  try {
    if (protocol === 'netconf') await dut.netconf.ssh.greeting();
    else await dut.gnmi.despiteRestart(() => orRefusal(dut.gnmi.get(CLOCK_LEAF)));
    return undefined;
  } catch (error) {
    return error instanceof ConnectionError ? error.message : undefined;
  }
}

/** Turns each miss into an `error`, which keeps what was expected and found in its reason. */
export function inDoubt(check: CheckResult, cause: string): CheckResult {
  if (!isMiss(check)) return check;
  const findings = check.findings.map((finding): Finding => {
    const { subject, expected = '', actual = '' } = finding;
    const reason = `${cause}. Before that, expected ${expected}, actual ${actual}`;
    return isMiss(finding) ? { verdict: 'error', subject, reason } : finding;
  });
  const verdict = worstOf(findings);
  const { requirement, level } = check;
  return { requirement, level, ...findings.find((finding) => finding.verdict === verdict), verdict, findings };
}
