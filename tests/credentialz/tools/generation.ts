import type { Dut } from '../../../harness/kit/device.js';
import { orRefusal, RpcError } from '../../../harness/kit/grpc.js';
import { NotApplicable, orSkip, Skip, Unmet } from '../../../harness/kit/journey.js';
import { kindOf, type KeyKind } from '../../../harness/kit/ssh.js';
import { Credentialz } from '../../../proto/gen/gnsi/credentialz_pb.js';
import { credentialz } from '../requirements.js';
import type { Labelled } from './account-changes.js';
import { showing } from './basics.js';
import { accepted, isUnmet, lostCommit, orDeclined, requireConcluded } from './blame.js';
import { generateChange, keyGenOf, type HostChange } from './host-changes.js';
import { presentation, rootOf, type HostEffect } from './host-effects.js';
import { describeKey, keysEverServed, servedText } from './host-keys.js';
import { kindsFor } from './keys.js';
import type { Lab } from './lab.js';

const { generate } = credentialz;

const NO_GENERATION = 'the device generates no kind of key';

export async function canGenerate(dut: Dut, kind: KeyKind | 'unspecified'): Promise<boolean | RpcError> {
  const response = await orRefusal(dut.call(Credentialz.method.canGenerateKey, { keyParams: keyGenOf(kind) }));
  if (!(response instanceof RpcError)) return response.canGenerate;
  if (response.isAboutAccess) throw response;
  return response;
}

export interface Generated {
  kind: KeyKind;
  key: Buffer;
  change: HostChange & Labelled;
}

/** Leaves a new key provisional. */
export async function generateKey(lab: Lab): Promise<Generated> {
  const { dut } = lab;
  const before = await servedText(dut);
  const generated = await orSkip(firstGenerated(lab));
  if (!(generated instanceof Skip)) return generated;
  // Until it has rolled back, the host may present a key that the suite was never told.
  await lab.host.cancel();
  await dut.ssh.retry(
    () => servedText(dut),
    (keys) => keys === before,
  );
  throw generated;
}

/** A device that cannot say what it generates is asked for the keys themselves. */
async function firstGenerated(lab: Lab): Promise<Generated> {
  const { dut } = lab;
  for (const kind of kindsFor(dut.profile)) {
    const claim = await orSkip(canGenerate(dut, kind));
    if (claim === false) continue;
    const change = generateChange(kind);
    const request = lab.host.send(change);
    const keys = await (claim === true
      ? accepted(generate.keys, `a key of kind ${kind}`, request)
      : orDeclined(request));
    if (keys instanceof RpcError) continue;
    const [key] = keys;
    if (key && kindOf(key) === kind && !keysEverServed(dut).has(describeKey(key))) return { kind, key, change };
    // Finalizing a key that is not known would lock the suite out.
    throw new Unmet(generate.keys, {
      subject: 'the returned key',
      expected: `a new key of kind ${kind}`,
      actual: describeKey(key),
    });
  }
  throw new NotApplicable(NO_GENERATION);
}

/** Finalizes what the host rotation holds, and shows the effect. The request cannot be repeated, so it looks first. */
export async function finalizeAndSee(lab: Lab, { row, subject, expected, look }: HostEffect): Promise<void> {
  const wasLive = (await look()) === expected;
  const ending = await lab.host.finalize();
  const actual = await look();
  requireConcluded(lab.dut, ending, actual === expected);
  if (actual !== expected) throw wasLive ? lostCommit(subject, ending) : new Unmet(row, { subject, expected, actual });
}

export function commitGeneratedKey(lab: Lab): Promise<Generated & { effect: HostEffect }> {
  return showing(lab.dut, 'generated key', async () => {
    const generated = await generateKey(lab);
    const effect = presentation(lab.dut, generate.keys, `a new key of kind ${generated.kind}`, generated.key);
    const failure = await orSkip(finalizeAndSee(lab, effect));
    if (failure) throw isUnmet(failure, generate.keys) ? await rootOf(lab, failure) : failure;
    return { ...generated, effect };
  });
}

/** Without sending a request that changes anything. */
export async function requireSomeKind(dut: Dut): Promise<void> {
  for (const kind of kindsFor(dut.profile)) if ((await orSkip(canGenerate(dut, kind))) !== false) return;
  throw new NotApplicable(NO_GENERATION);
}
