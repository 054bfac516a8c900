// A device may answer with a denial and carry the call out all the same.
import { testText } from '../../../harness/kit/device.js';
import { answerText, CALLS, orRefusal, RpcError } from '../../../harness/kit/grpc.js';
import { NotTried, type JourneyContext } from '../../../harness/kit/journey.js';
import { descriptionPath, preserveLeaf, twoInterfaces } from '../../common/interfaces.js';
import { authz } from '../requirements.js';
import type { AuthzFrame } from './frame.js';

const [DENIED, ALLOWED] = [testText('a denied Set'), testText('an allowed Set')];

export interface Leaves {
  target: string;
  control: string;
}

/** Call it before any upload, so that the policy is undone first. */
export async function preserveLeaves(context: JourneyContext): Promise<Leaves> {
  const [first, second] = await twoInterfaces(context.dut);
  const leaves = { target: descriptionPath(first), control: descriptionPath(second) };
  for (const path of Object.values(leaves)) await preserveLeaf(context, path);
  return leaves;
}

/** The allowed Set comes second, so once it shows, the denied one has had its time. */
export async function judgeDeniedSet(frame: AuthzFrame, { target, control }: Leaves): Promise<void> {
  const { dut, check } = frame;
  const own = await frame.ownCalls();
  async function setUnder(isDenied: boolean, path: string, text: string): Promise<unknown> {
    const deny = frame.testerDenials(isDenied ? [CALLS.gnmiSet] : [], 'no Set');
    await frame.establish(frame.policyOf({ allow: [], deny }));
    await dut.eventually(
      () => own.denied(dut, [CALLS.gnmiSet]),
      (calls) => calls.length === deny.length,
    );
    dut.reconnect();
    return orRefusal(dut.gnmi.set({ kind: 'update', path, json: JSON.stringify(text) }));
  }
  const read = async (path: string): Promise<string | undefined> => (await dut.gnmi.leaf(path)).value;

  const answer = await setUnder(true, target, DENIED);
  const refusal = await setUnder(false, control, ALLOWED);
  if (refusal instanceof RpcError) throw new NotTried(`a Set that the policy allows ends with ${refusal.summary}`);
  if (
    (await dut.eventually(
      () => read(control),
      (value) => value === ALLOWED,
    )) !== ALLOWED
  )
    throw new NotTried('a Set that the policy allows does not show');
  const isWritten = (await read(target)) === DENIED;
  check(authz.enforce.noEffect, `a Set of ${target}, under a policy that denies the tester Set`)
    .on(CALLS.gnmiSet)
    .holds(
      !isWritten,
      'the leaf is as before',
      `${answerText(answer)}, and the leaf ${isWritten ? 'has the new value' : 'is as before'}`,
    );
}
