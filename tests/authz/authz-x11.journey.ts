import { answerText, CALLS, orRefusal, RpcError } from '../../harness/kit/grpc.js';
import { journey, restingOn } from '../../harness/kit/journey.js';
import type { AuthzRule } from '../../harness/kit/policies.js';
import { Authz } from '../../proto/gen/gnsi/authz_pb.js';
import { labelled } from '../common/policy-frame.js';
import { judgeTable, type TableCell } from '../common/table.js';
import { authz } from './requirements.js';
import { AuthzFrame, PROBE } from './tools/frame.js';
import { around, denied, permitted, principalOf, ruleFor, type Cell } from './tools/policies.js';

const { everyRule, denyFirst } = authz.eval;
const { gnmiGet, gnoiTime } = CALLS;

const [SHORT, LONG] = [3, 300];

/** So many rules in each list, principals in one rule, and characters that two names have in common. */
function policyOf(frame: AuthzFrame, size: number): { text: string; cases: [string, Cell][] } {
  const roles = (kind: string): string[] => Array.from({ length: size }, (_, index) => `${kind}-${index + 1}`);
  const stem = 'n'.repeat(size);
  const listed = {
    ...ruleFor('listed', gnoiTime.rpc),
    source: { principals: [...roles('listed'), `${stem}a`].map(principalOf) },
  };
  const base = frame.documentWith({ name: 'anyone', request: { paths: [gnoiTime.rpc] } });
  const rules = (kind: string, rpc: string): AuthzRule[] => roles(kind).map((role) => ruleFor(role, rpc));
  const text = JSON.stringify({
    ...base,
    allow_rules: around(base.allow_rules, rules('allowed', gnmiGet.rpc)),
    deny_rules: around([listed], rules('denied', gnoiTime.rpc)),
  });
  const cases = [1, Math.ceil(size / 2), size].flatMap((place): [string, Cell][] => [
    [`allow rule ${place}`, permitted(`allowed-${place}`, gnmiGet)],
    [`deny rule ${place}`, denied(`denied-${place}`, gnoiTime)],
    [`principal ${place} of a deny rule`, denied(`listed-${place}`, gnoiTime)],
  ]);
  cases.push([`a name that differs from a denied one after ${size} more characters`, permitted(`${stem}b`, gnoiTime)]);
  return { text, cases };
}

export default journey(
  'Authz-X11',
  { title: 'Every rule counts', needs: ['authz'], allow: ['policy-uploads'], requirements: [everyRule] },
  async (context) => {
    const { dut, check } = context;
    await dut.services.require(Authz.method.probe);
    const frame = await AuthzFrame.bare(context);
    async function probe(cases: [string, Cell][]): Promise<TableCell[]> {
      const cells: TableCell[] = [];
      for (const [name, cell] of cases) {
        const [expected, actual] = [cell.isPermitted, await frame.permits(cell)].map((is) => (is ? 'PERMIT' : 'DENY'));
        cells.push({ name, expected: expected ?? '', actual: actual ?? '', on: [PROBE] });
      }
      return cells;
    }

    for (const size of [SHORT, LONG]) {
      const title = `Probe under a policy with lists of ${size}`;
      const { text, cases } = policyOf(frame, size);
      const rotation = await (size === SHORT
        ? frame.stageAsSetUp(labelled(text))
        : orRefusal(frame.stage(labelled(text))));
      if (rotation instanceof RpcError)
        return check(everyRule, title).doesNotApply(`the policy is ${answerText(rotation)}`);
      const cells = await dut.eventually(
        () => probe(cases),
        (all) => all.every(({ expected, actual }) => actual === expected),
      );
      await rotation.abandon();
      if (size === SHORT && new Set(cells.map(({ actual }) => actual)).size === 1)
        throw restingOn(denyFirst, 'Probe follows no deny rule of an upload, or no allow rule');
      if (!judgeTable(check, everyRule, title, cells)) return;
    }
  },
);
