// Judges real gNMI calls under a policy. Each has first been seen to succeed under one that permits it.
import { status } from '@grpc/grpc-js';
import { implementsGnsi, testText, type Dut } from '../../../harness/kit/device.js';
import { READ_RPCS, type Tree } from '../../../harness/kit/gnmi.js';
import {
  expectRejection,
  restingOn,
  shown,
  Skip,
  Unmet,
  type Check,
  type Checker,
  type Requirement,
} from '../../../harness/kit/journey.js';
import { pathz } from '../requirements.js';
import { actionName, brokenMatch } from './best-match.js';
import type { BorrowedLeaf } from './borrowed-leaf.js';
import { ACTIVE, type PathzFrame } from './frame.js';
import {
  describeAnswer,
  enforceRowOf,
  isServed,
  reading,
  setting,
  type Answer,
  type GnmiCall,
  type Method,
  type Write,
} from './gnmi-calls.js';
import { attempted } from './own-reads.js';
import { describeRules, permit, READ, type PathRules } from './policies.js';
import type { RealCalls } from './real-calls.js';

const { enforce } = pathz;

export interface Attempt {
  call: GnmiCall;
  isPermitted: boolean;
  /** The match row that it also shows, on a device without Probe. */
  shows?: Requirement;
  /** For a denied read above a permitted path: whether the data holds more than that. By default any data does. */
  holdsDenied?: (data: Tree) => boolean;
  /** No rule or group names the caller. */
  hasNoRule?: boolean;
}

/** Reports the methods that do not follow the policy at all. */
export function judgeObstacles(
  frame: PathzFrame,
  calls: RealCalls,
  methods: readonly Method[] = [...READ_RPCS, 'Set'],
): void {
  for (const method of methods) {
    const obstacle = calls.obstacles[method];
    if (!obstacle) continue;
    const row = method === 'Set' ? enforce.write : enforce.read;
    if (obstacle instanceof Unmet) {
      const { subject, expected, actual } = obstacle.mismatch;
      frame.check(row, subject).holds(false, expected, actual);
    } else frame.check(row, method).skip(obstacle);
    if (method !== 'Set') rejectionCheck(frame, method)?.skip(obstacle);
  }
}

/** The same attempt by each way to read that follows the policy. */
export function reads(calls: RealCalls, path: string, attempt: Omit<Attempt, 'call'>): Attempt[] {
  return READ_RPCS.filter((method) => !calls.obstacles[method]).map((method) => ({
    ...attempt,
    call: reading(method, path),
  }));
}

/**
 * Makes the calls with the caller as `role`. Resolves to whether all went as they should, and the rules are thus in force.
 */
export async function judgeRole(
  calls: RealCalls,
  role: string,
  rules: PathRules,
  all: readonly Attempt[],
): Promise<boolean> {
  const { frame } = calls.caller;
  const subjectOf = ({ method, path }: GnmiCall): string =>
    `${method} of ${path} by ${role} under ${describeRules(rules)}`;
  const offered = all.filter(({ call }) => !calls.obstacles[call.method]);
  if (offered.length === 0) return false;

  const calibrated = await calls.calibrate(offered.map(({ call }) => call));
  const attempts = offered.flatMap((attempt, index) => {
    const call = calibrated[index];
    if (call && isServed(call.permitted)) return { ...attempt, call };
    const reason = `a gNMI ${attempt.call.method} fails even under a policy that permits it (${describeAnswer(attempt.call, call?.permitted)})`;
    for (const row of rowsOf(frame, attempt)) frame.check(row, subjectOf(attempt.call)).skip(reason);
    return [];
  });
  if (attempts.length === 0) return false;

  // Before v1.8.2, a read above a permitted path may be served in part, so there is nothing to wait for.
  const awaited = attempts.filter(({ holdsDenied }) => !holdsDenied);
  const settled = await calls.under(role, rules, awaited);
  const outcomes = [];
  for (const attempt of attempts) {
    const { call, isPermitted, holdsDenied = (): boolean => true } = attempt;
    const answer = awaited.includes(attempt) ? settled[awaited.indexOf(attempt)] : await calls.caller.make(call);
    const isRight = isPermitted ? isServed(answer) : !(isServed(answer) && holdsDenied(answer));
    const mayBeMatch = !isRight && !(await isProbedRightly(calls, attempt));
    outcomes.push({ attempt, answer, isRight, mayBeMatch });
  }

  for (const { attempt, answer, isRight, mayBeMatch } of outcomes) {
    const cause = mayBeMatch ? await brokenMatch(frame) : undefined;
    const subject = subjectOf(attempt.call);
    if (cause) for (const row of rowsOf(frame, attempt)) frame.check(row, subject).skip(cause);
    else judgeAnswer(frame, subject, attempt, answer, isRight);
  }
  return attempts.length === all.length && outcomes.every(({ isRight }) => isRight);
}

/** For rules that let `role` write the second interface and not the first. Resolves as `judgeRole` does. */
export async function judgeWriter(
  calls: RealCalls,
  role: string,
  { rules, groups }: PathRules,
  [denied, permitted]: readonly [BorrowedLeaf, BorrowedLeaf],
  shows?: Requirement,
): Promise<boolean> {
  // A caller that is the tester has to see what became of the denied leaf.
  const readBack = calls.caller.identity.isTester ? [permit({ user: role }, READ, '/interfaces')] : [];
  const attempts = [denied, permitted].map((leaf) => ({
    call: setting({ leaf, text: 'control' }),
    isPermitted: leaf === permitted,
    shows,
  }));
  if (!(await judgeRole(calls, role, { rules: [...rules, ...readBack], groups }, attempts))) return false;
  await expectNotWritten(calls, `a new value on the interface that is denied to ${role}`, {
    leaf: denied,
    text: 'denied',
  });
  return true;
}

/** Sends a Set that the policy in force denies, and looks whether its first leaf was written all the same. */
export async function expectNotWritten(
  { caller }: RealCalls,
  subject: string,
  ...writes: [Required<Write>, ...Write[]]
): Promise<void> {
  const { dut, check } = caller.frame;
  const [{ leaf, text }] = writes;
  const row = check(enforce.write, subject);
  if (!expectRejection(row, await caller.make(setting(...writes)), status.PERMISSION_DENIED)) return;
  const after = await attempted(dut.gnmi.leaf(leaf.path));
  if (after instanceof Skip) row.skip(after);
  else row.holds(after.value !== testText(text), 'the leaf is as it was', shown(after.value));
}

async function isProbedRightly(
  { caller: { frame, identity } }: RealCalls,
  { call, isPermitted }: Attempt,
): Promise<boolean> {
  if (frame.lacks.probe) return false;
  const action = await frame.actionFor(ACTIVE, { user: identity.names[0] ?? '', mode: call.mode, path: call.path });
  return action === actionName(isPermitted);
}

function rowsOf(frame: PathzFrame, { call, isPermitted, shows, hasNoRule }: Attempt): Requirement[] {
  return [
    enforceRowOf(call),
    ...(shows && frame.lacks.probe ? [shows] : []),
    ...(call.mode === READ && !isPermitted && mustReject(frame) ? [enforce.readRejected] : []),
    ...(call.method === 'Get' && hasNoRule ? [enforce.noRuleDenied] : []),
  ];
}

function judgeAnswer(frame: PathzFrame, subject: string, attempt: Attempt, answer: Answer, isRight: boolean): void {
  const { call, isPermitted } = attempt;
  const actual = describeAnswer(call, answer);
  const plainly = call.mode === READ ? (isPermitted ? 'data' : 'no denied leaf') : 'accepted';
  // Each row asks for more than the one before, so only the first that is missed fails.
  let missed: Requirement | undefined;
  for (const row of rowsOf(frame, attempt)) {
    const check = frame.check(row, subject);
    const isAboutCode = row === enforce.noRuleDenied || (row === enforce.write && !isPermitted);
    if (row === attempt.shows && isRight) check.equal(actionName(isServed(answer)), actionName(isPermitted));
    else if (missed) check.skip(restingOn(missed, 'a gNMI call does not go as the policy says'));
    else {
      const isMet =
        isAboutCode || row === enforce.readRejected
          ? expectRejection(check, answer, isAboutCode ? status.PERMISSION_DENIED : undefined)
          : check.holds(isRight, plainly, actual);
      if (!isMet) missed = row;
    }
  }
}

function mustReject({ dut }: PathzFrame): boolean {
  return implementsGnsi(dut.profile, '1.8.2');
}

function rejectionCheck(frame: PathzFrame, method: Method): Check | undefined {
  return mustReject(frame) ? frame.check(enforce.readRejected, method) : undefined;
}

/** Comes first in a journey that lists the row. Returns the row, if it applies. */
export function rejectionRows(dut: Dut, check: Checker): Requirement[] {
  if (implementsGnsi(dut.profile, '1.8.2')) return [enforce.readRejected];
  check(enforce.readRejected).doesNotApply('the rule came with gNSI v1.8.2 (profile.gnsiVersion)');
  return [];
}
