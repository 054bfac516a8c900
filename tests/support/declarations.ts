import { allJourneys } from '../../harness/journey/catalog.js';
import { allDeclarations, declaredChanges, isAbout } from '../../harness/journey/declared-changes.js';
import type { Report } from '../../harness/results/model.js';
import { kindOf, type ChangeForm } from '../../harness/safety/change-kinds.js';
import { configOf } from '../../harness/testbed/dut-config.js';
import type { DutEntry } from '../../harness/testbed/schema.js';

/** These do not pass through `Changes`. */
const UNWATCHED: ChangeForm[] = ['credentials', 'failed-logins', 'commands', 'test-frames'];

/** What a journey declares as usual on this device, but did not do in a run with every consent. */
export async function idleDeclarations(entry: DutEntry, { duts }: Report) {
  const [journeys, lines] = await Promise.all([allJourneys(), allDeclarations()]);
  const idle: string[] = [];
  for (const journey of journeys) {
    const made = duts[0]!.journeys.find(({ id }) => id === journey.id)?.changeKinds;
    const usual = lines.filter((line) => !line.seldom && isAbout(line, journey.id)).flatMap(({ makes }) => makes);
    for (const form of await declaredChanges(journey, configOf(entry)))
      if (made && usual.includes(form) && !UNWATCHED.includes(form) && !made.includes(kindOf(form)))
        idle.push(`${journey.id} ${form}`);
  }
  return idle;
}
