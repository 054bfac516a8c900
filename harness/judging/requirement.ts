export type Level = 'MUST' | 'SHOULD' | 'MAY' | 'OPEN';
export type Reading = 'spec' | 'plan';

export interface Requirement {
  id: string;
  level: Level;
  statement: string;
  source: string;
  /** Why it has this level, where the sources disagree. */
  ruling?: string;
  /** What a published test plan demands beyond the statement. `--reading plan` judges that as a MUST. */
  planStatement?: string;
}

type Notes = Pick<Requirement, 'ruling' | 'planStatement'>;

function at(level: Level): (id: string, statement: string, source: string, notes?: Notes) => Requirement {
  return (id, statement, source, notes) => ({ id, level, statement, source, ...notes });
}

export const must = at('MUST');
export const should = at('SHOULD');
export const may = at('MAY');
export const open = at('OPEN');

export function asRead(requirement: Requirement, reading: Reading): Requirement {
  const { planStatement } = requirement;
  return reading === 'plan' && planStatement
    ? { ...requirement, level: 'MUST', statement: planStatement }
    : requirement;
}
