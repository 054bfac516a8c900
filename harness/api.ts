// The package's main export, for journeys of a user's own.
import { orRefusal, RpcError, statusName } from './clients/grpc/errors.js';
import { TEST_NAMES } from './dut/test-names.js';
import * as journeys from './journey/journey.js';
import * as requirements from './judging/requirement.js';
import { publicContext } from './own/context.js';
import type { Journey, JourneyContext, JourneyInfo, Requirement } from './own/public-types.js';
import * as errors from './support/errors.js';

export type * from './own/public-types.js';

type Declaration = (id: string, statement: string, source: string) => Requirement;

/** A mismatch is `fail`. */
export const must: Declaration = requirements.must;
/** A mismatch is `warn`. */
export const should: Declaration = requirements.should;
/** Whatever the device does is `observed`. */
export const may: Declaration = requirements.may;

/** Thrown, it skips what is left of the journey as asking nothing of this device. */
export const NotApplicable: new (reason: string) => Error = errors.NotApplicable;
/** Thrown, it skips what is left of the journey as not tried, which keeps the device from conforming. */
export const NotTried: new (reason: string) => Error = errors.NotTried;
/** Thrown, it ends the journey with `error`. */
export const CannotJudge: new (cause: string) => Error = errors.CannotJudge;

/** A version for a rotation, by which a policy that has stayed is known to be a test's. */
export function testVersion(): string {
  return TEST_NAMES.version.next();
}

/** Its result is the default export of a file that a testbed names under `journeyFiles`. */
export function journey(id: string, info: JourneyInfo, run: (context: JourneyContext) => Promise<void>): Journey {
  return journeys.journey(id, { ...info, needs: info.needs ?? [] }, (context) => run(publicContext(id, context)));
}

/** The gRPC status with which the device refused, or undefined if it did not. A connection that fails still throws. */
export async function refusalOf(request: Promise<unknown>): Promise<string | undefined> {
  // Left alone, some refusals skip the journey, such as that of an RPC which the device lacks.
  const answer = await orRefusal(request).catch((error: unknown) => {
    if (error instanceof errors.Skip && error.cause instanceof RpcError) return error.cause;
    throw error;
  });
  return answer instanceof RpcError ? statusName(answer.code) : undefined;
}
