import { expect, test } from 'vitest';
import { CALLS } from '../../../harness/dut/harmless-calls.js';
import type { AuthzRule } from '../../../harness/safety/authz-policy.js';
import { EVALUATION_RULES, MATCHES, NEAR_MISSES, OVERLAPS } from '../cases/evaluation-cases.js';
import { PRINCIPAL_RULES } from '../cases/principal-cases.js';
import { Overlay } from './overlay.js';
import { denied, EMPTY_SOURCE_CELLS, EMPTY_SOURCE_POLICY, permitted, type Cell } from './policies.js';

const { gnmiGet, gribiGet, gribiModify } = CALLS;
const forAnyone = (path: string): AuthzRule => ({
  name: path,
  source: { principals: ['*'] },
  request: { paths: [path] },
});
const open = new Overlay({ allow: [{ name: 'all' }], deny: [] });
const closed = new Overlay({ allow: [{ name: 'admins', source: { principals: ['admin'] } }], deny: [] });
const PATTERNS = [...MATCHES, ...NEAR_MISSES];
const asked = (overlay: Overlay, cell: Cell) => overlay.viewOf(EVALUATION_RULES, cell)?.cell;

test('over a restrictive policy, each cell is asked as it stands', () => {
  expect(PATTERNS.map((cell) => asked(closed, cell))).toEqual(PATTERNS);
  expect(closed.unmatched(EVALUATION_RULES)).toBeDefined();
});

test('over one that allows everything, deny rules show the patterns, and nothing shows the default', () => {
  expect(PATTERNS.map((cell) => asked(open, cell)?.isPermitted)).toEqual(PATTERNS.map((cell) => !cell.isPermitted));
  expect(OVERLAPS.every((cell) => open.shows(EVALUATION_RULES, cell))).toBe(true);
  expect(open.unmatched(EVALUATION_RULES)).toBeUndefined();
});

test('a call that the operator denies to everybody shows nothing, and carries no marker', () => {
  const overlay = new Overlay({ allow: [{ name: 'all' }], deny: [forAnyone('/gnmi.*'), forAnyone('/gnoi.*')] });
  expect(asked(overlay, permitted('exact', gnmiGet))).toBeUndefined();
  expect(OVERLAPS.some((cell) => overlay.shows(EVALUATION_RULES, cell))).toBe(false);
  expect(overlay.callOpenTo(['marker'])).toBe(gribiGet);
});

test('neither does a call that a rule with an unknown member may match', () => {
  const overlay = new Overlay({ allow: [{ ...forAnyone('*'), when: 'weekdays' } as AuthzRule], deny: [] });
  expect(PATTERNS.flatMap((cell) => asked(overlay, cell) ?? [])).toEqual([]);
});

test('rules that others share are left out, and so is each match or near miss of theirs', () => {
  const loose = [permitted('oncall', gribiGet), denied('notoncall', gribiGet), permitted('anyone', gribiModify)];
  for (const overlay of [open, closed]) {
    expect(loose.flatMap((cell) => overlay.viewOf(PRINCIPAL_RULES, cell) ?? [])).toEqual([]);
    expect(EMPTY_SOURCE_CELLS.flatMap((cell) => overlay.viewOf(EMPTY_SOURCE_POLICY, cell) ?? [])).toEqual([]);
  }
});
