import { status } from '@grpc/grpc-js';
import { expect, test } from 'vitest';
import { fateOf, type Answer } from './answers.js';
import { nearMisses } from './login-cases.js';

const answer = (code: Answer['code'], text = ''): Answer => ({ code, text });
const { OK, NOT_FOUND, UNKNOWN, UNAVAILABLE, PERMISSION_DENIED, UNAUTHENTICATED } = status;

test.for([
  [answer(OK), answer(PERMISSION_DENIED), 'admitted'],
  [answer(NOT_FOUND), answer(NOT_FOUND), 'admitted'],
  [answer('open'), answer('open'), 'admitted'],
  [answer('closed'), answer(OK), 'refused'],
  [answer(UNAVAILABLE), answer(OK), 'refused'],
  [answer(UNAUTHENTICATED), answer(PERMISSION_DENIED), 'refused'],
  [answer(UNKNOWN, 'bad login'), answer(UNKNOWN, 'no such profile'), 'refused'],
  [answer(UNKNOWN, 'no such profile'), answer(UNKNOWN, 'no such profile'), 'undecided'],
  [answer(PERMISSION_DENIED), answer(PERMISSION_DENIED), 'undecided'],
  [answer(UNAVAILABLE), answer(NOT_FOUND), 'undecided'],
] as const)('%j beside the control %j is %s', ([bad, control, fate]) => {
  expect(fateOf(bad, control, answer(UNKNOWN, 'bad login'))).toBe(fate);
});

test('no near miss is the right login, whatever the password', () => {
  const account = { username: 'test', password: '1234' };
  const cases = nearMisses({ account, othersPassword: '1234', unknownName: 'nobody', unrelatedPassword: 'other' });
  expect(cases.map(({ metadata }) => metadata)).not.toContainEqual(account);
});
