// Holds the device's decisions under drawn policies against the model.
import { Skip } from '../../../harness/kit/journey.js';
import { Mode } from '../../../proto/gen/gnsi/pathz_pb.js';
import { worthAsking, type Search } from '../../common/generated.js';
import type { MatchCase } from '../cases/match-cases.js';
import { actionName } from '../tools/best-match.js';
import type { PathzFrame } from '../tools/frame.js';
import { oracleFor, realCallOracle, type Oracle } from '../tools/oracles.js';
import { describeRules, READ, type PathRules } from '../tools/policies.js';
import { portsOf, type Ports } from '../tools/ports.js';
import { drawnPolicies, probes, realCalls, type DrawnPolicy } from './drawn-policies.js';
import { decide, type Asking } from './model.js';
import { POLICIES } from './requirements.js';

export const PROBED_POLICIES = 10;
const FINALIZED_POLICIES = 2;

export async function probeSearch(frame: PathzFrame): Promise<Search<DrawnPolicy>> {
  const search = searchBy(await oracleFor(frame, []), await portsOf(frame.dut), probes, PROBED_POLICIES);
  return { ...search, title: 'policies by Probe', maxShrinkTrials: 80 };
}

export async function realCallSearch(frame: PathzFrame): Promise<Search<DrawnPolicy>> {
  const ports = await portsOf(frame.dut);
  const oracle = await realCallOracle(frame, [caseOf({ rules: [] }, realCalls(READ, ports.names))]);
  // Where nothing else tells how the device decides, more are drawn.
  const search = searchBy(oracle, ports, realCalls, frame.lacks.probe ? PROBED_POLICIES : FINALIZED_POLICIES);
  // Each that still goes wrong is waited out.
  return { ...search, title: 'policies by real calls', maxShrinkTrials: 50 };
}

function caseOf({ rules, groups }: PathRules, asked: readonly Asking[]): MatchCase {
  const questions = asked.map((asking) => ({ ...asking, isPermitted: decide({ rules, groups }, asking).isPermitted }));
  return { row: POLICIES.row, rules, groups, questions };
}

function searchBy(
  oracle: Oracle,
  { names, areReal }: Ports,
  askings: typeof probes,
  count: number,
): Omit<Search<DrawnPolicy>, 'title' | 'maxShrinkTrials'> {
  const describe = ({ user, mode, path }: Asking): string =>
    `${oracle.by} for ${user} to ${Mode[mode].toLowerCase()} ${path}`;
  return {
    ...drawnPolicies(count, names),
    async trial(policy, purpose) {
      const asked = askings(policy.mode, names);
      const { put, actions } = await oracle.decide(caseOf(policy, worthAsking(asked, describe, purpose)));
      let answers = 0;
      for (const [index, question] of put.questions.entries()) {
        const [expected, actual] = [actionName(question.isPermitted), actions[index]];
        if (actual === undefined || actual instanceof Skip) continue;
        // A device may refuse to be asked about an interface that it does not have.
        if (!areReal && !['PERMIT', 'DENY'].includes(actual)) continue;
        if (actual !== expected)
          return { question: describe(question), setting: `under ${describeRules(put)}`, expected, actual };
        answers++;
      }
      return answers;
    },
  };
}
