import type { Dut } from '../dut/dut.js';
import { findLeftovers } from '../leftovers/leftovers.js';
import { takesProfiles } from '../leftovers/run-mark.js';
import { takenText } from '../leftovers/wording.js';
import { stateOfRun } from '../safety/runs.js';
import { note, ok, problem, type Diagnosis } from './diagnosis.js';

const TOPIC = 'leftovers';
const RESTORE = '"gnsi-conformance restore TESTBED"';

export async function examineLeftovers(dut: Dut, over: { grpc: boolean; netconf: boolean }): Promise<Diagnosis[]> {
  const { marks, material } = await findLeftovers(dut, over);
  const diagnoses: Diagnosis[] = [];
  for (const { run, description } of marks) {
    const state = await stateOfRun(run);
    diagnoses.push(
      state === 'over'
        ? note(TOPIC, `${description} is the mark of a run that is over. The next run removes it`)
        : problem(TOPIC, takenText(run, state)),
    );
  }
  for (const { description, undo, advice = '' } of material)
    diagnoses.push(
      problem(
        TOPIC,
        `${description} is test material of another run. ${undo ? `Once that is over, ${RESTORE} removes it` : advice}`,
      ),
    );
  if (diagnoses.length > 0 || !over.grpc) return diagnoses;

  const { admin, restricted } = dut.profile.accounts;
  const canMark = Boolean(admin || restricted) || (await takesProfiles(dut));
  return [
    canMark
      ? ok(TOPIC, 'no other run shows, and no test material')
      : note(
          TOPIC,
          'a run can add neither an SSL profile nor an account as its mark, so other machines notice it only by its test material',
        ),
  ];
}
