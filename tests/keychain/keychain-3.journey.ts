import { status } from '@grpc/grpc-js';
import { childAt, type SetOperation } from '../../harness/kit/gnmi.js';
import { answerText, type RpcError } from '../../harness/kit/grpc.js';
import { journey, restingOn, type Check } from '../../harness/kit/journey.js';
import { uniqueName } from '../common/yang-model.js';
import { keychain } from './requirements.js';
import { compareKeys, idsIn, Keychain, keyIn, TYPES } from './tools/keychain.js';

const { error, set } = keychain;

export default journey(
  'Keychain-3',
  {
    title: 'Refuse bad changes',
    needs: ['keychain'],
    requirements: [set.invalidRefused, set.atomic, set.keyConflict, error.codes],
  },
  async (context) => {
    const { check } = context;
    const chain = await Keychain.establish(context);
    const snapshot = async (): Promise<string> => {
      const tree = await chain.config();
      return JSON.stringify([
        idsIn(tree),
        childAt(tree, 'config', 'tolerance'),
        compareKeys(tree, chain.baseline, 'config').map(({ read }) => read),
      ]);
    };
    const badStart = chain.replacement([chain.key(0), chain.key(1, {}, { 'start-time': 'tomorrow' })]);
    const invalid = {
      'tolerance SOMETIMES': chain.replacement(chain.baseline, { tolerance: 'SOMETIMES' }),
      'key-id not-a-key': chain.replacement([chain.key(0), chain.key(1, { 'key-id': 'not-a-key' })]),
      'a start-time that is not a number': badStart,
      'an algorithm that no module defines': chain.replacement([
        chain.key(0),
        chain.key(1, { 'crypto-algorithm': `${TYPES}:NO_SUCH_ALGORITHM` }),
      ]),
    };
    const before = await snapshot();
    let refused: SetOperation | undefined;
    for (const [subject, operation] of Object.entries(invalid)) {
      const refusal = await chain.set(operation);
      const isSame = (await snapshot()) === before;
      check(set.invalidRefused, subject).holds(
        refusal !== undefined && isSame,
        'rejected, and nothing changed',
        `${answerText(refusal)}, and ${isSame ? 'nothing' : 'the config'} changed`,
      );
      if (refusal) expectCode(check(error.codes, subject), refusal);
      if (refusal && isSame) refused = operation;
      else await chain.replace();
    }
    check(error.codes).otherwiseSkip(restingOn(set.invalidRefused, 'no Set was rejected'));

    // Deletes go first, so the valid operation comes before the invalid one.
    const valid: SetOperation = { kind: 'delete', path: chain.keyPath(0) };
    if (!refused || !(await chain.set(valid, refused)))
      check(set.atomic).skip(refused ? 'the Set did not fail' : restingOn(set.invalidRefused, 'no Set was rejected'));
    else {
      const isKept = keyIn(await chain.config(), chain.shape.ids[0]) !== undefined;
      const control = await chain.set(valid);
      if (control) check(set.atomic).skip(`the valid operation is ${answerText(control)} by itself too`);
      else check(set.atomic).holds(isKept, 'the key is still there', isKept ? 'it is' : 'it was deleted');
    }

    const other = uniqueName();
    await chain.willDelete(other);
    expectCode(check(set.keyConflict), await chain.set(chain.replacement(chain.baseline, {}, other)));
  },
);

function expectCode(check: Check, refusal: RpcError | undefined): void {
  const isRight = refusal?.code === status.INVALID_ARGUMENT || refusal?.code === status.ABORTED;
  check.holds(isRight, 'INVALID_ARGUMENT or ABORTED', answerText(refusal));
}
