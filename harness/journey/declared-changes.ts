// What each journey may do to a device. A dry run lists it, and a real run is held to it.
import { CHANGE_FORMS, termsOf, type ChangeForm } from '../safety/change-kinds.js';
import { matchesPattern } from '../support/patterns.js';
import type { DutConfig } from '../testbed/dut-config.js';
import { allFolders, folderOf } from './catalog.js';
import type { Journey, Rotatable } from './journey.js';

/** One line of an area's table, which is the default export of tests/<area>/changes.ts. It is an upper bound. */
export interface Declaration {
  makes: readonly ChangeForm[];
  /** Ids or globs. */
  journeys: readonly string[];
  except?: readonly string[];
  /** For what only some testbeds lead these journeys to. */
  where?: (config: DutConfig) => unknown;
  /** A whole run on the reference router need not show it: it is a fallback, or set-up that falls to the first comer. */
  seldom?: true;
}

async function declarationsIn(area: string): Promise<Declaration[]> {
  return ((await import(`../../tests/${area}/changes.ts`)) as { default: Declaration[] }).default;
}

export async function allDeclarations(): Promise<Declaration[]> {
  return (await Promise.all(allFolders().map(declarationsIn))).flat();
}

export function isAbout({ journeys, except = [] }: Declaration, id: string): boolean {
  const matches = (pattern: string): boolean => matchesPattern(pattern, id);
  return journeys.some(matches) && !except.some(matches);
}

/** With every consent. Without `config`, on any device. */
export async function declaredChanges(journey: Journey, config?: DutConfig): Promise<ChangeForm[]> {
  const area = folderOf(journey.id);
  const lines = area
    ? (await declarationsIn(area)).filter((line) => isAbout(line, journey.id))
    : ownDeclarations(journey);
  const holds = (condition: Declaration['where']): boolean => !config || !condition || Boolean(condition(config));
  return CHANGE_FORMS.filter(
    (form) => holds(termsOf(form).isPossible) && lines.some(({ makes, where }) => makes.includes(form) && holds(where)),
  );
}

/** Words cannot be checked, so all that the API offers is open to a user's journey, unless it declares that it changes nothing. */
function ownDeclarations({ changes, rotates = [] }: Journey): Omit<Declaration, 'journeys'>[] {
  const rotations = rotates.map((what) => ({ makes: FORMS_OF_ROTATION[what] }));
  return changes?.length === 0 ? rotations : [{ makes: ['own', 'account', 'account:restricted'] }, ...rotations];
}

const FORMS_OF_ROTATION: Record<Rotatable, ChangeForm[]> = {
  credentials: ['account', 'account:restricted', 'credentials'],
  'ssl-profiles': ['ssl-profile'],
  authz: ['authz-policy:displacing', 'authz-policy:finalized'],
  pathz: ['pathz-policy:displacing', 'pathz-policy:finalized'],
  'ssh-server': ['ssh-server'],
};
