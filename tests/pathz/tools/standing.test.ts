import { status } from '@grpc/grpc-js';
import { expect, test } from 'vitest';
import { RpcError } from '../../../harness/clients/grpc/errors.js';
import { Unmet } from '../../../harness/judging/unmet.js';
import { NotApplicable } from '../../../harness/support/errors.js';
import { reading, type Answer, type GnmiCall } from './gnmi-calls.js';
import { HOSTNAME, WRITE } from './policies.js';
import { obstacleOf, type Trial } from './standing.js';

const refusal = (code: status, details = '') => new RpcError('/gnmi.gNMI/Get', code, details);
const [DATA, DENIED] = ['r1', refusal(status.PERMISSION_DENIED)];
const BY_PATHZ = refusal(status.PERMISSION_DENIED, 'Rejected by pathz policy');
const MISSING = refusal(status.UNIMPLEMENTED);
const SET: GnmiCall = { ...reading('Get', HOSTNAME), method: 'Set', mode: WRITE };
const CALLS = [reading('Get', HOSTNAME), reading('Subscribe', HOSTNAME), SET];

/** Before any test policy, under one that permits, and under one that denies. */
type Answers = [Answer, Answer, Answer];
const FOLLOWS: Answers = [DATA, DATA, DENIED];
const IGNORES: Answers = [DATA, DATA, DATA];
const SHUT_BY_POLICY: Answers = [DATA, DENIED, DENIED];
const ALWAYS_SHUT: Answers = [DENIED, DENIED, DENIED];

function standings(isNameSure: boolean, ...answers: Answers[]) {
  const trials = answers.map(([before, permitted, denied], index): Trial => ({
    call: CALLS[index]!,
    before,
    permitted,
    denied,
  }));
  return trials.map((trial) => {
    const obstacle = obstacleOf(trial, trials, isNameSure);
    if (obstacle instanceof Unmet) return obstacle.row.id.replace('pathz.enforce.', 'fails ');
    return obstacle ? (obstacle instanceof NotApplicable ? 'does not apply' : 'not tried') : 'tells';
  });
}

test('a read that is withheld without an error tells too', () => {
  expect(standings(true, [DATA, DATA, undefined], [DATA, DATA, {}], FOLLOWS)).toEqual(['tells', 'tells', 'tells']);
});

test('a call that ignores a denial fails whatever the name', () => {
  expect(standings(false, IGNORES, IGNORES, IGNORES)).toEqual(['fails read', 'fails read', 'fails write']);
});

test('a call that any policy shuts fails only if the name is known to be right', () => {
  const all = [SHUT_BY_POLICY, SHUT_BY_POLICY, SHUT_BY_POLICY];
  expect(standings(true, ...all)).toEqual(['fails read', 'fails read', 'fails write']);
  expect(standings(false, ...all)).toEqual(['not tried', 'not tried', 'not tried']);
  expect(standings(false, SHUT_BY_POLICY, FOLLOWS, FOLLOWS)).toEqual(['fails read', 'tells', 'tells']);
  expect(standings(false, SHUT_BY_POLICY, SHUT_BY_POLICY, IGNORES)).toEqual(['not tried', 'not tried', 'fails write']);
});

test('a call that was always shut is put down to a role, unless the refusal names pathz', () => {
  expect(standings(true, FOLLOWS, FOLLOWS, ALWAYS_SHUT)).toEqual(['tells', 'tells', 'not tried']);
  expect(standings(false, [BY_PATHZ, BY_PATHZ, BY_PATHZ], IGNORES)).toEqual(['fails read', 'fails read']);
});

test('one way to read is enough, and none is not', () => {
  const missing: Answers = [MISSING, MISSING, MISSING];
  expect(standings(true, missing, FOLLOWS)).toEqual(['does not apply', 'tells']);
  expect(standings(true, missing, missing)).toEqual(['not tried', 'not tried']);
});
