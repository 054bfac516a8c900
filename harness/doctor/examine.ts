import { RpcError, Throttled } from '../clients/grpc/errors.js';
import { Dut } from '../dut/dut.js';
import type { Gap, Service } from '../platforms/schema.js';
import { unfinishedJournal, type Bench } from '../runner/bench.js';
import { CannotJudge } from '../support/errors.js';
import { problem, type Diagnosis } from './diagnosis.js';
import { forecast, type Forecast, type Intent } from './forecast.js';
import { examineGnsi } from './gnsi.js';
import { examineClock, examineGnmi, examineModels, examineOther, otherServices } from './grpc.js';
import { examineLimits, learntSettings, type Findings, type LearntSettings } from './learnt.js';
import { examineLeftovers } from './leftovers.js';
import { examineSettings } from './settings.js';
import { examineNetconf, examinePort, examineSsh } from './terminals.js';
import { examineAddresses } from './translation.js';

export interface Examination {
  diagnoses: Diagnosis[];
  /** Absent if no journey could start. */
  forecast?: Forecast;
  settings?: LearntSettings;
}

/** Only reads. The device may count and record the logins. */
export async function examine(
  name: string,
  bench: Bench,
  intent: Intent,
  interrupt: AbortSignal,
): Promise<Examination> {
  const dut = new Dut(bench);
  interrupt.addEventListener('abort', () => dut.close(new CannotJudge('interrupted')));
  const unfinished = unfinishedJournal(bench);
  const diagnoses = unfinished ? [problem('journal', unfinished)] : [];

  const findings: Findings = {};

  /** Resolves to what went wrong, if anything. */
  async function attempt(topic: string, part: () => Promise<Diagnosis[]>, gap?: Gap): Promise<CannotJudge | undefined> {
    try {
      diagnoses.push(...(await part()));
      return undefined;
    } catch (error) {
      if (!(error instanceof CannotJudge)) throw error;
      // So many got through within less than a minute, so a limit by the minute is no lower.
      if (error instanceof Throttled) findings.rpcsPerMinute ??= Math.max(1, dut.pacer.turnsTaken - 1);
      const mends = error instanceof Throttled ? 'limits' : error.message.includes('refused (') ? gap : undefined;
      diagnoses.push(problem(topic, error.message, mends));
      return error;
    }
  }

  const found: Service[] = [];
  try {
    const gnmiError = await attempt('gNMI', () => examineGnmi(dut, name, findings), 'grpc');
    let gnsiError = gnmiError;
    if (!gnmiError) {
      await attempt('clock', () => examineClock(dut));
      await attempt('models', () => examineModels(dut));
      gnsiError = await attempt('gNSI', () => examineGnsi(dut, found));
      for (const service of otherServices(dut)) await attempt(service, () => examineOther(dut, service));
    }
    const logsIn = !(gnmiError instanceof RpcError);
    const broken = {
      ssh: dut.profile.lacks.includes('ssh') ? undefined : await attempt('SSH', () => examineSsh(dut, logsIn)),
      netconf: await attempt('NETCONF', () => examineNetconf(dut, found, logsIn)),
    };
    const hasRecords = !gnsiError && !found.includes('acctz') && !dut.profile.lacks.includes('acctz');
    const usesSsh = !broken.ssh && !dut.profile.lacks.includes('ssh');
    if (hasRecords && dut.config.addressTranslation === undefined)
      await attempt('addresses', () => examineAddresses(dut, usesSsh, findings));
    await attempt('console', () => examinePort(dut, 'console'));
    if (dut.profile.web.length > 0) await attempt('https', () => examinePort(dut, 'https'));
    const over = { grpc: !gnmiError, netconf: logsIn && !broken.netconf };
    await attempt('leftovers', () => examineLeftovers(dut, over));
    diagnoses.push(...examineLimits(dut), ...examineSettings(dut.config));
    // A run needs no gRPC for these.
    const isNetconfOnly = logsIn && intent.journeys.every(({ needs }) => needs.every((need) => need === 'netconf'));
    const canRun = !unfinished && (!gnsiError || isNetconfOnly);
    const survey = { declared: dut.profile.lacks, found, broken };
    return {
      diagnoses: diagnoses.map((diagnosis) => ({ ...diagnosis, text: dut.secrets.mask(diagnosis.text) })),
      settings: learntSettings(dut, findings),
      forecast: canRun ? await forecast(dut, survey, intent) : undefined,
    };
  } finally {
    dut.close();
  }
}
