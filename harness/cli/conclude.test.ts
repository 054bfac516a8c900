import { expect, test } from 'vitest';
import { changedBy, ERROR, FAIL, leftWith, NOT_TRIED, PASS, reportOf } from '../../tests/support/reports.js';
import { exitOf } from './conclude.js';

const declared = { deviations: [{ requirement: 'keychain.one', reason: 'next release' }] };
const onlyAdvice = { A: { 'authz.own': [NOT_TRIED], 'authz.shared': [NOT_TRIED] } };

test.for([
  ['a whole run', reportOf({ A: {}, B: {}, K: {} }), [0, 0, 0]],
  ['an incomplete run', reportOf({ A: {} }), [0, 3, 0]],
  ['a failure', reportOf({ K: { 'keychain.one': [FAIL] } }), [1, 1, 0]],
  ['a declared deviation', reportOf({ A: {}, B: {}, K: { 'keychain.one': [FAIL] } }, declared), [0, 3, 0]],
  ['a stale deviation', reportOf({ A: {}, B: {}, K: {} }, declared), [1, 1, 0]],
  ['an error beside a pass', reportOf({ K: { 'keychain.one': [PASS, ERROR] } }), [3, 3, 3]],
  ['a leftover that only the fingerprint shows', leftWith(changedBy('leftover')), [3, 3, 3]],
  ['an undo that failed', leftWith({}, [{ description: 'account x', error: 'refused' }]), [3, 3, 3]],
  ["what may be somebody else's work", leftWith(changedBy('unexplained')), [0, 3, 0]],
  ['what a consent gave away', leftWith(changedBy('consented'), [{ description: 'the CAs' }]), [0, 3, 0]],
  ['a run that judged a SHOULD and no MUST', reportOf(onlyAdvice), [3, 3, 3]],
] as const)('the exit codes of %s: plain, with --certify, and without a regression', ([, report, codes]) => {
  const exits = [
    exitOf(report, undefined, false),
    exitOf(report, undefined, true),
    exitOf(report, { regressions: [], fixes: [] }, false),
  ];
  expect(exits.map(({ code }) => code)).toEqual(codes);
});

test('a failure does not hide a leftover', () => {
  const report = leftWith(changedBy('leftover'), [], { K: { 'keychain.one': [FAIL] } });
  expect(exitOf(report, undefined, false)).toEqual({
    code: 1,
    why: expect.stringContaining('left changes behind on lab'),
  });
});
