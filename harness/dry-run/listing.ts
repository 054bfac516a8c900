// Works out what a run would do to a device. It goes by the testbed alone, since approval comes before access.
import { innerConfig, recipeOf } from '../container/published.js';
import { declaredChanges } from '../journey/declared-changes.js';
import { flagsOf, type Journey } from '../journey/journey.js';
import { reasonToSkip } from '../journey/skipping.js';
import { allows, UNRESTRICTED_OPTIONS, type Consent, type RunOptions } from '../judging/options.js';
import { isDisposable } from '../planning/consents.js';
import { CHANGE_FORMS, kindOf, termsOf, type ChangeForm } from '../safety/change-kinds.js';
import { groupBy } from '../support/collections.js';
import { configOf, platformOf } from '../testbed/dut-config.js';
import type { DutEntry } from '../testbed/schema.js';
import { declaredOwnChanges } from './descriptions/device.js';
import { descriptionsOf } from './descriptions/index.js';
import type { Description, DutChanges, ListedChange } from './descriptions/model.js';
import { sent } from './descriptions/steps.js';
import { maskerOf } from './masking.js';

export interface Proposal {
  name: string;
  entry: DutEntry;
  journeys: readonly Journey[];
  options: Pick<RunOptions, 'allow' | 'slow'>;
  /** What the environment has put into the testbed's steps. */
  stepVariables?: readonly string[];
}

export async function listChanges(proposal: Proposal): Promise<DutChanges> {
  const { name, entry, options, stepVariables = [] } = proposal;
  const config = entry.container ? innerConfig(entry) : configOf(entry);
  // Such a device adds to its testbed once it has started, so nothing can be ruled out for want of a setting.
  const describesItself = Boolean(entry.embedded ?? (entry.container && recipeOf(entry).describe));
  const gaps = { declared: config.profile.lacks, found: describesItself || config.netconf ? [] : ['netconf' as const] };
  const journeys = proposal.journeys.filter((journey) => !reasonToSkip(journey, gaps, UNRESTRICTED_OPTIONS));
  const declared = await Promise.all(
    journeys.map((journey) => declaredChanges(journey, describesItself ? undefined : config)),
  );
  const makersOf = (form: ChangeForm): Journey[] => journeys.filter((_, index) => declared[index]?.includes(form));

  const descriptions = descriptionsOf(config);
  const masked = maskerOf(entry, config, stepVariables);
  const listed = (form: ChangeForm, makers = makersOf(form), description = descriptions[form]): ListedChange[] =>
    makers.length > 0 ? [listedChange(form, masked(description), makers, options)] : [];
  const all = CHANGE_FORMS.flatMap((form) => {
    if (form === 'run-mark') {
      return isDisposable(entry) ? [] : [listedChange(form, masked(descriptions[form]), [], options)];
    }
    if (form !== 'own') return listed(form);
    const [silent, declaring] = [
      makersOf(form).filter(({ changes }) => !changes),
      makersOf(form).filter(({ changes }) => changes),
    ];
    const words = declaring.flatMap(({ id, changes = [] }) => sent(id, ...changes));
    return [...listed(form, declaring, declaredOwnChanges(words)), ...listed(form, silent)];
  });

  const byFlags = groupBy(journeys, (journey) => flagsLacking(options, journey).join(' '));
  return {
    name,
    platform: platformOf(entry),
    host: isDisposable(entry) ? undefined : entry.host,
    allow: options.allow,
    journeys: idsOf(byFlags.get('') ?? []),
    changes: all.filter(({ missingFlags }) => missingFlags.length === 0),
    furtherChanges: all.filter(({ missingFlags }) => missingFlags.length > 0),
    heldBack: [...byFlags.values()]
      .map((group) => ({ flags: flagsLacking(options, ...group.slice(0, 1)), journeys: idsOf(group) }))
      .filter(({ flags }) => flags.length > 0),
  };
}

function listedChange(
  form: ChangeForm,
  description: Description,
  makers: readonly Journey[],
  options: Proposal['options'],
): ListedChange {
  const terms = termsOf(form);
  const lacking = (journey: Journey): string[] => flagsLacking(options, journey, terms);
  const ready = makers.filter((journey) => lacking(journey).length === 0);
  const hurdlesOf = (journey: Journey): number =>
    flagsLacking(options, journey).join().split(',').filter(Boolean).length;
  const [easiest] = makers.toSorted((a, b) => hurdlesOf(a) - hurdlesOf(b));
  return {
    kind: kindOf(form),
    form,
    ...description,
    journeys: idsOf(ready.length > 0 ? ready : makers),
    consents: (terms.allow ?? []).map((name) => ({ name, isGiven: allows(options.allow, name) })),
    missingFlags: easiest ? lacking(easiest) : [],
  };
}

function flagsLacking(
  given: Proposal['options'],
  ...wants: { allow?: readonly Consent[]; slow?: boolean }[]
): string[] {
  const missing = [...new Set(wants.flatMap(({ allow = [] }) => allow))].filter((name) => !allows(given.allow, name));
  return flagsOf({
    allow: missing.filter(
      (name) =>
        !allows(
          missing.filter((other) => other !== name),
          name,
        ),
    ),
    slow: !given.slow && wants.some(({ slow }) => slow),
  });
}

function idsOf(journeys: readonly Journey[]): string[] {
  return journeys.map(({ id }) => id);
}
