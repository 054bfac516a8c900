// Puts the match cases to a device.
import {
  NotApplicable,
  NotTried,
  orSkip,
  restingOn,
  Skip,
  Unmet,
  type Requirement,
} from '../../../harness/kit/journey.js';
import { basesOf, matchCases, type Basis } from '../cases/match-cases.js';
import { probeCases } from '../cases/probe-cases.js';
import { pathz } from '../requirements.js';
import { ACTIVE, PATHZ_PROBE, type PathzFrame } from './frame.js';
import { oracleFor } from './oracles.js';
import { describeQuestion, type PathRules, type Question } from './policies.js';
import { portsOf } from './ports.js';

export interface MatchFinding {
  row: Requirement;
  subject: string;
  expected: string;
  actual: string | Skip;
}

export function actionName(isPermitted: boolean): string {
  return isPermitted ? 'PERMIT' : 'DENY';
}

function isRefusal(skip: Skip): boolean {
  return skip instanceof Unmet && skip.row === pathz.rotate.commit;
}

export async function* matchFindings(frame: PathzFrame): AsyncGenerator<MatchFinding> {
  const { names, areReal } = await portsOf(frame.dut);
  const cases = frame.lacks.probe ? matchCases(names) : probeCases(names);
  const oracle = await oracleFor(frame, cases);
  const broken = new Map<Basis, Requirement>();
  const missed = new Set<Requirement>();
  for (const matchCase of cases) {
    const { row, proves } = matchCase;
    // By real calls, each wrong answer is waited out.
    if (oracle.by !== 'Probe' && missed.has(row) && !proves) continue;
    const decisions = await orSkip(oracle.decide(matchCase));
    const { put, actions } = decisions instanceof Skip ? { put: matchCase, actions: [] } : decisions;
    for (const [index, question] of put.questions.entries()) {
      const expected = actionName(question.isPermitted);
      let actual = actions[index] ?? (decisions as Skip);
      const bases = basesOf(put, question);
      const isAnswered = typeof actual === 'string' && ['PERMIT', 'DENY'].includes(actual);
      if (matchCase.mayBeRefused && !isAnswered && (typeof actual === 'string' || isRefusal(actual)))
        actual = new NotApplicable('the device does not take such a rule or path');
      const isMadeUp = !matchCase.mayBeRefused && !areReal && question.path.startsWith('/interfaces');
      if (isMadeUp && !isAnswered && (typeof actual === 'string' || decisions instanceof Skip))
        actual = new NotTried('it needs two interfaces (profile.interfaces)');
      if (typeof actual === 'string' && actual !== expected) {
        const cause = bases.map((basis) => broken.get(basis)).find((other) => other && other !== row);
        if (cause) actual = restingOn(cause, 'a simpler policy is already decided wrongly');
        else missed.add(row);
        // A key that is not compared shows as a permit too many.
        if (!cause && proves && (bases.includes(proves) || proves === 'key')) broken.set(proves, row);
      }
      yield { row, subject: `${oracle.by} for ${describeQuestion(question, put)}`, expected, actual };
    }
  }
}

/**
 * A wrong decision under a larger policy does not say which rule of the best match is broken, if any. This finds it.
 * It may replace the policy in force.
 */
export function brokenMatch(frame: PathzFrame): Promise<Unmet | undefined> {
  async function search(): Promise<Unmet | undefined> {
    for await (const { row, subject, expected, actual } of matchFindings(frame))
      if (typeof actual === 'string' && actual !== expected && row !== pathz.match.origin)
        return new Unmet(row, { subject, expected, actual });
    return undefined;
  }
  return frame.dut.memory.once(brokenMatch, async () => {
    const found = await orSkip(search());
    return found instanceof Unmet ? found : undefined;
  });
}

/** Judges decisions of the ACTIVE policy by Probe. A wrong one is charged to the rule that is broken. */
export async function judgeProbes(
  frame: PathzFrame,
  rules: PathRules,
  questions: readonly (Question & { row: Requirement })[],
): Promise<void> {
  const actions: string[] = [];
  for (const question of questions) actions.push(await frame.actionFor(ACTIVE, question));
  for (const [index, question] of questions.entries()) {
    const [actual = '', expected] = [actions[index], actionName(question.isPermitted)];
    const check = frame.check(question.row, `Probe for ${describeQuestion(question, rules)}`);
    const cause = actual === expected ? undefined : await brokenMatch(frame);
    if (cause && cause.row !== question.row) check.skip(cause);
    else check.on(PATHZ_PROBE).holds(actual === expected, expected, actual);
  }
}
