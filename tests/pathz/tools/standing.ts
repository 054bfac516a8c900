// Says from a few answers whether a gNMI method follows the policy and, if not, whose fault that is.
import { status } from '@grpc/grpc-js';
import { RpcError } from '../../../harness/kit/grpc.js';
import { NotApplicable, NotTried, Unmet, type Skip } from '../../../harness/kit/journey.js';
import { describeAnswer, enforceRowOf, isServed, type Answer, type GnmiCall } from './gnmi-calls.js';
import { READ } from './policies.js';

/** How one plain call fared. */
export interface Trial {
  call: GnmiCall;
  /** Under the policy that the journey found, if any. */
  before: Answer;
  /** Under a policy that permits it to the caller. */
  permitted: Answer;
  /** Under a policy that denies it to the caller. */
  denied: Answer;
}

export function tells({ permitted, denied }: Trial): boolean {
  return isServed(permitted) && !isServed(denied);
}

export function isUnimplemented(answer: Answer): boolean {
  return answer instanceof RpcError && answer.code === status.UNIMPLEMENTED;
}

/**
 * Why a method cannot show what a policy decides: an Unmet if that is the device's fault, and undefined if it can.
 * `isNameSure` says that the caller has only one name that the device could go by.
 */
export function obstacleOf(trial: Trial, all: readonly Trial[], isNameSure: boolean): Skip | undefined {
  if (tells(trial)) return undefined;
  const { call, before, permitted, denied } = trial;
  const fault = (verb: string, expected: string, answer: Answer): Unmet =>
    new Unmet(enforceRowOf(call), {
      subject: `${call.method} of ${call.path} under a policy that ${verb} it`,
      expected,
      actual: describeAnswer(call, answer),
    });
  if (isServed(denied)) return fault('denies', call.mode === READ ? 'no denied leaf' : 'PERMISSION_DENIED', denied);

  // Authz and roles turn calls away too, but they have done so all along, and do not speak of pathz.
  const isByPathz = isServed(before) || (permitted instanceof RpcError && /pathz/i.test(permitted.summary));
  const isNameRight =
    isNameSure || all.some((other) => tells(other) || (other.call.mode === call.mode && isServed(other.permitted)));
  if (isByPathz && isNameRight) return fault('permits', call.mode === READ ? 'data' : 'accepted', permitted);

  const isOneOfTwo = call.mode === READ && all.some((other) => other.call.mode === READ && isServed(other.permitted));
  if (isUnimplemented(permitted) && isOneOfTwo) return new NotApplicable(`the device lacks gNMI ${call.method}`);
  const advice = isByPathz
    ? 'Add the name by which the device knows the suite to profile.testerNames'
    : 'Check authz, roles and profile.pathz';
  return new NotTried(
    `a gNMI ${call.method} fails even under a policy that permits it (${describeAnswer(call, permitted)}). ${advice}`,
  );
}
