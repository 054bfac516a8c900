// Judges real gNMI calls. Each has first been seen to succeed for its user under a policy that permits it.
import { status } from '@grpc/grpc-js';
import type { SetOperation } from '../../harness/clients/gnmi/client.js';
import type { Tree } from '../../harness/clients/gnmi/values.js';
import { answerText, orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import { expectRejection } from '../../harness/journey/acceptance.js';
import { implementsGnsi } from '../../harness/platforms/index.js';
import { NotTried, type NotApplicable } from '../../harness/support/errors.js';
import type { PathzFrame } from './frame.js';
import { permit, READ, WRITE } from './policies.js';
import { pathz } from './requirements.js';
import { describeRead, READS, type GnmiUser, type ReadResult } from './users.js';

const { enforce } = pathz;

export type ReadMethod = keyof typeof READS;

/**
 * Finalizes a policy that permits everything to these users, and tries the calls.
 * Resolves to the read RPCs that work. If a call fails even so, the cause is not pathz, and the journey is skipped.
 */
export async function runControls(
  frame: PathzFrame,
  users: readonly GnmiUser[],
  reads: readonly string[],
  writes: readonly SetOperation[],
): Promise<ReadMethod[]> {
  const rules = users.flatMap(({ name }) =>
    ['/system', '/interfaces'].flatMap((path) => [READ, WRITE].map((mode) => permit({ user: name }, mode, path))),
  );
  await frame.establish(frame.policyOf({ rules }));
  const notPathz = (what: string, answer: ReadResult): NotApplicable =>
    new NotTried(
      `${what} fails even under a policy that permits it (${describeRead(answer)}). Check authz, roles and profile.pathz.user`,
    );

  let methods = Object.keys(READS) as ReadMethod[];
  for (const user of users) {
    const rejection =
      writes.length > 0
        ? await frame.dut.eventually(
            () => orRefusal(user.connect().set(...writes)),
            (answer) => !answer,
          )
        : undefined;
    if (rejection) throw notPathz('a Set', rejection);
    for (const path of reads) {
      const results = await Promise.all(methods.map((method) => READS[method](user, path)));
      methods = methods.filter((_, index) => describeRead(results[index]) === 'data');
      if (methods.length === 0) throw notPathz(`a read of ${path}`, results[0]);
    }
  }
  return methods;
}

export async function expectWritten(
  { dut, check }: PathzFrame,
  subject: string,
  user: GnmiUser,
  operation: SetOperation,
): Promise<void> {
  const rejection = await dut.eventually(
    () => orRefusal(user.connect().set(operation)),
    (answer) => !answer,
  );
  check(enforce.write, subject).equal(answerText(rejection), 'accepted');
}

/** The first operation is the denied one. */
export async function expectNotWritten(
  { dut, check }: PathzFrame,
  subject: string,
  user: GnmiUser,
  ...operations: [SetOperation, ...SetOperation[]]
): Promise<void> {
  const [{ path }] = operations;
  const before = await dut.gnmi.leaf(path);
  const row = check(enforce.write, subject);
  const rejection = await dut.eventually(() => orRefusal(user.connect().set(...operations)), Boolean);
  if (expectRejection(row, rejection, status.PERMISSION_DENIED))
    row.equal((await dut.gnmi.leaf(path)).value, before.value);
}

/** Resolves to the data, if there is any. */
export function expectRead({ check }: PathzFrame, subject: string, result: ReadResult): Tree | undefined {
  check(enforce.read, subject).equal(describeRead(result), 'data');
  return result instanceof RpcError ? undefined : result;
}

/** `holdsDenied` tells whether a response has a leaf that the policy denies. By default any leaf is. */
export function expectNotRead(
  { dut, check }: PathzFrame,
  subject: string,
  result: ReadResult,
  holdsDenied: (data: Tree) => boolean = () => true,
): void {
  const leaks = result !== undefined && !(result instanceof RpcError) && holdsDenied(result);
  check(enforce.read, subject).holds(!leaks, 'no denied leaf', leaks ? 'a denied leaf' : 'none');
  if (!implementsGnsi(dut.profile, '1.8.2'))
    check(enforce.readRejected).otherwiseSkip('the rule came with gNSI v1.8.2 (profile.gnsiVersion)');
  else expectRejection(check(enforce.readRejected, subject), result);
}
