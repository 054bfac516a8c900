import { descriptionsOf } from '../dry-run/descriptions/index.js';
import { allJourneys, requirementsOf } from '../journey/catalog.js';
import { declaredChanges } from '../journey/declared-changes.js';
import { flagsOf, type Journey } from '../journey/journey.js';
import type { Requirement } from '../judging/requirement.js';
import { ownJourneysOf } from '../planning/load-testbed.js';
import { termsOf } from '../safety/change-kinds.js';
import { UsageError } from '../support/errors.js';
import { suggestion } from '../support/suggest.js';
import { printable } from '../support/text.js';
import { configOf } from '../testbed/dut-config.js';
import { print } from './output.js';

export async function explain(wanted: string, testbed: string | undefined): Promise<number> {
  const journeys = await allJourneys(await ownJourneysOf(testbed));
  const requirements = requirementsOf(journeys);
  const isWanted = ({ id }: { id: string }): boolean => id.toLowerCase() === wanted.toLowerCase();
  const [journey, requirement] = [journeys.find(isWanted), requirements.find(isWanted)];
  if (journey) print(...(await explainJourney(journey)).map(printable));
  else if (requirement) print(...explainRequirement(requirement, journeys).map(printable));
  else {
    const ids = [...journeys, ...requirements].map(({ id }) => id);
    throw new UsageError(
      `There is no journey or requirement "${wanted}". ${suggestion(wanted, ids, `"gnsi-conformance list" shows them all. For those of a testbed's own, name it after the id.`)}`,
    );
  }
  return 0;
}

async function explainJourney(journey: Journey): Promise<string[]> {
  const { id, title, needs, requirements } = journey;
  return [
    `${id}: ${title}`,
    '',
    `Needs: ${[...needs, ...flagsOf(journey)].join(', ')}`,
    ...(await explainChanges(journey)),
    ...requirements.flatMap((requirement) => [
      '',
      `${requirement.id} (${requirement.level})`,
      `  ${requirement.statement}`,
    ]),
  ];
}

async function explainChanges(journey: Journey): Promise<string[]> {
  const descriptions = descriptionsOf(configOf({}));
  const lines = (await declaredChanges(journey)).flatMap((form) => {
    const [flag] = flagsOf(termsOf(form));
    return form === 'own' && journey.changes
      ? journey.changes.map((words) => `  ${words}`)
      : `  ${descriptions[form].title}${flag ? ` (${flag})` : ''}`;
  });
  return lines.length > 0 ? ['Changes, at most ("run --dry-run" has the steps):', ...lines] : ['Changes: none'];
}

function explainRequirement(
  { id, level, statement, source, ruling, planStatement }: Requirement,
  journeys: readonly Journey[],
): string[] {
  const judges = journeys.filter(({ requirements }) => requirements.some((requirement) => requirement.id === id));
  return [
    `${id} (${level})`,
    '',
    statement,
    '',
    `Source: ${source}`,
    ...(ruling ? [`Ruling: ${ruling}`] : []),
    ...(planStatement ? [`Under --reading plan (MUST): ${planStatement}`] : []),
    `Journeys: ${judges.map((journey) => journey.id).join(', ')}`,
  ];
}
