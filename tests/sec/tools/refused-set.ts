import { status } from '@grpc/grpc-js';
import { readPlace } from '../../../harness/kit/changes.js';
import { testText } from '../../../harness/kit/device.js';
import { encodeValue, wirePath } from '../../../harness/kit/gnmi.js';
import { answerText, harmless, orRefusal } from '../../../harness/kit/grpc.js';
import { NotTried, type JourneyContext } from '../../../harness/kit/journey.js';
import { Encoding, gNMI } from '../../../proto/gen/gnmi/gnmi_pb.js';
import { descriptionPath, preserveLeaf, twoInterfaces } from '../../common/interfaces.js';
import type { LoginCase } from './login-cases.js';
import type { WayIn } from './ways-in.js';

/** A Set that the tester could make is sent with each bad login, and must leave the leaf as it is. */
export async function judgeRefusedSets(
  context: JourneyContext,
  way: WayIn,
  logins: readonly LoginCase[],
): Promise<void> {
  const { dut, check } = context;
  const [name] = await twoInterfaces(dut);
  const path = descriptionPath(name);
  const read = (): Promise<unknown> => readPlace(dut, { read: 'gnmi', path, isLeaf: true });
  await preserveLeaf(context, path);
  const before = testText('right login');
  const refusal = await orRefusal(dut.gnmi.set({ kind: 'update', path, json: JSON.stringify(before) }));
  if (refusal || (await dut.eventually(read, (value) => value === before)) !== before)
    throw new NotTried(`the tester's own Set of ${path} is ${answerText(refusal)}, and does not show`);

  for (const login of logins) {
    const row = way.rowOf(login);
    if (!row) continue;
    const text = testText(`${login.flaw} password`);
    const val = encodeValue(JSON.stringify(text), dut.gnmi.dialect.setEncoding ?? Encoding.JSON_IETF);
    const set = harmless(gNMI.method.set, { update: [{ path: wirePath(path), val }] });
    await way.attempts.control();
    const { fate, answer } = await way.attempts.attempt(login, set, { code: status.OK, text: 'OK' });
    const isWritten = (await read()) === text;
    check(row, `${way.label}: a Set of ${path} with ${login.name}`).holds(
      fate === 'refused' && !isWritten,
      'refused, and not applied',
      `${answer.text}, and ${isWritten ? 'applied' : 'not applied'}`,
    );
  }
}
