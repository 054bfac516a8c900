// What Get and Probe say about ACTIVE and SANDBOX, on a device that may lack either.
import { createHash } from 'node:crypto';
import { counted } from '../../../harness/kit/basics.js';
import { RpcError, statusName } from '../../../harness/kit/grpc.js';
import { expectRejection, Unmet, type Evidence, type NotTried, type Skip } from '../../../harness/kit/journey.js';
import { pathzPolicyOf, type StoredPolicy } from '../../../harness/kit/policies.js';
import { Action, type PolicyInstance } from '../../../proto/gen/gnsi/pathz_pb.js';
import { nameIn } from '../../common/enums.js';
import { pathz } from '../requirements.js';
import { ACTIVE, PATHZ_GET, PATHZ_PROBE, SANDBOX, type MarkedRules, type PathzFrame } from './frame.js';
import { patiently } from './patience.js';
import { canonicalRules, READ } from './policies.js';

export async function expectNoInstance(frame: PathzFrame, instance: PolicyInstance, when: string): Promise<void> {
  const { dut, check, lacks } = frame;
  const calls: [string, Evidence, Skip | undefined, () => Promise<unknown>][] = [
    ['Get', PATHZ_GET, lacks.get, () => frame.get(instance)],
    ['Probe', PATHZ_PROBE, lacks.probe, () => frame.probe(instance)],
  ];
  // Only the end of a rotation takes time to show.
  const answerTo = (name: string, call: () => Promise<unknown>): Promise<unknown> =>
    instance === SANDBOX
      ? patiently(dut, `${name} ${when.replace(/after .*/, '')}`, call, (answer) => answer instanceof RpcError)
      : call();
  const answers = await Promise.all(calls.map(async ([name, , lack, call]) => lack ?? answerTo(name, call)));
  for (const [index, [name, evidence, lack]] of calls.entries()) {
    const row = check(pathz.instance.invalid, `${name} ${when}`);
    if (lack) row.skip(lack);
    else expectRejection(row.on(evidence), answers[index]);
  }
}

/** The rules may be the operator's, so a digest stands for them. */
function describePolicy(policy: StoredPolicy): string {
  const digest = createHash('sha256').update(canonicalRules(policy)).digest('hex').slice(0, 8);
  const rules = counted(pathzPolicyOf(policy).rules.length, 'rule');
  return `version "${policy.version}" of ${policy.createdOn} with ${rules} (digest ${digest})`;
}

/** Everything that Get and Probe tell about ACTIVE, as text. */
export async function activeState(frame: PathzFrame): Promise<string> {
  const told = <T>(answer: T | RpcError, describe: (value: T) => string): string =>
    answer instanceof RpcError ? statusName(answer.code) : describe(answer);
  const got = frame.lacks.get ? 'UNIMPLEMENTED' : told(await frame.get(ACTIVE), describePolicy);
  const probed = frame.lacks.probe
    ? 'UNIMPLEMENTED'
    : told(await frame.probe(ACTIVE), ({ action, version }) => `${nameIn(Action, action)}, version "${version}"`);
  return `Get: ${got}; Probe: ${probed}`;
}

/** Whether the device shows in any way that SANDBOX holds this upload. */
export async function isInSandbox(frame: PathzFrame, policy: MarkedRules): Promise<boolean> {
  if (frame.blindness) return patiently(frame.dut, 'the sandbox', () => frame.reportsVersion(policy, SANDBOX), Boolean);
  return (await frame.namesVersion(policy, SANDBOX)) || (!frame.lacks.probe && frame.probesAs(policy, SANDBOX));
}

/** The skip for what needs an upload that SANDBOX does not show. */
export function unseenUpload({ blindness }: PathzFrame): NotTried {
  const mismatch = { subject: 'SANDBOX after an upload', expected: 'the upload', actual: 'no sign of the upload' };
  return blindness ?? new Unmet(pathz.rotate.sandbox, mismatch);
}

/** The version that Probe returns with a permit, and with a denial. One text, if they are the same. */
export async function probedVersion(
  frame: PathzFrame,
  { marker: user }: MarkedRules,
  instance: PolicyInstance,
): Promise<string> {
  const answers = await Promise.all(
    ['/system', '/interfaces'].map((path) => frame.probe(instance, { user, mode: READ, path })),
  );
  return [...new Set(answers.map((answer) => (answer instanceof RpcError ? answer.summary : answer.version)))].join(
    ' and ',
  );
}

/** The part of a commit that only Probe shows. Resolves to whether it gives the version. */
export async function judgeProbedVersion(frame: PathzFrame, policy: MarkedRules): Promise<boolean> {
  if (frame.lacks.probe) return false;
  return frame
    .check(pathz.rotate.commit, 'the version that Probe returns')
    .on(PATHZ_PROBE)
    .equal(await probedVersion(frame, policy, ACTIVE), policy.version);
}

/** Those of the policies whose rules this instance has, by Get or by Probe. */
export async function tracesIn(
  frame: PathzFrame,
  instance: PolicyInstance,
  policies: readonly MarkedRules[],
): Promise<MarkedRules[]> {
  const got = frame.lacks.get ? undefined : await frame.get(instance);
  const users = !got || got instanceof RpcError ? [] : pathzPolicyOf(got).rules.map(({ principal }) => principal.value);
  const found: MarkedRules[] = [];
  for (const policy of policies)
    if (users.includes(policy.marker) || (!frame.lacks.probe && (await frame.probesAs(policy, instance))))
      found.push(policy);
  return found;
}

export async function isReturnedByGet(frame: PathzFrame, policy: StoredPolicy): Promise<boolean> {
  const got = await frame.get(ACTIVE);
  return !(got instanceof RpcError) && describePolicy(got) === describePolicy(policy);
}
