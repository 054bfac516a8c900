import { RpcError, Throttled } from '../clients/grpc/errors.js';
import { Dut } from '../dut/dut.js';
import type { Gaps } from '../journey/skipping.js';
import type { Gap, Service } from '../platforms/schema.js';
import { unfinishedJournal, type Bench } from '../runner/bench.js';
import { CannotJudge } from '../support/errors.js';
import { problem, type Diagnosis } from './diagnosis.js';
import { examineClock, examineGnmi, examineGnsi, examineModels, examineOther, otherServices } from './grpc.js';
import { examineSettings } from './settings.js';
import { examineNetconf, examinePort, examineSsh } from './terminals.js';

export interface Examination {
  diagnoses: Diagnosis[];
  /** Absent if no journey could start. */
  gaps?: Gaps;
}

/** Only reads. The device may count and record the logins. */
export async function examine(bench: Bench, interrupt: AbortSignal): Promise<Examination> {
  const dut = new Dut(bench);
  interrupt.addEventListener('abort', () => dut.close(new CannotJudge('interrupted')));
  const unfinished = unfinishedJournal(bench);
  const diagnoses = unfinished ? [problem('journal', unfinished)] : [];

  /** Resolves to what went wrong, if anything. */
  async function attempt(topic: string, part: () => Promise<Diagnosis[]>, gap?: Gap): Promise<Error | undefined> {
    try {
      diagnoses.push(...(await part()));
      return undefined;
    } catch (error) {
      if (!(error instanceof CannotJudge)) throw error;
      const mends =
        error instanceof Throttled ? 'limits' : /refused \(|timed out/.test(error.message) ? gap : undefined;
      diagnoses.push(problem(topic, error.message, mends));
      return error;
    }
  }

  const found: Service[] = [];
  try {
    const gnmiError = await attempt('gNMI', () => examineGnmi(dut), 'grpc');
    let gnsiError = gnmiError;
    if (!gnmiError) {
      await attempt('clock', () => examineClock(dut));
      await attempt('models', () => examineModels(dut));
      gnsiError = await attempt('gNSI', () => examineGnsi(dut, found), 'grpc');
      for (const service of otherServices(dut)) await attempt(service, () => examineOther(dut, service), 'grpc');
    }
    if (!dut.profile.lacks.includes('ssh'))
      await attempt('SSH', () => examineSsh(dut, !(gnmiError instanceof RpcError)));
    await attempt('NETCONF', () => examineNetconf(dut, found, !(gnmiError instanceof RpcError)));
    await attempt('console', () => examinePort(dut, 'console'));
    if (dut.profile.web.length > 0) await attempt('https', () => examinePort(dut, 'https'));
    diagnoses.push(...examineSettings(dut.config));
    return {
      diagnoses: diagnoses.map((diagnosis) => ({ ...diagnosis, text: dut.secrets.mask(diagnosis.text) })),
      gaps: (gnsiError ?? unfinished) ? undefined : { declared: dut.profile.lacks, found },
    };
  } finally {
    dut.close();
  }
}
