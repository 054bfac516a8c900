import { status } from '@grpc/grpc-js';
import { DAY } from '../../harness/kit/basics.js';
import { keysOf, type SetOperation } from '../../harness/kit/gnmi.js';
import { answerText, orRefusal, RpcError } from '../../harness/kit/grpc.js';
import { expectRejection, journey, type Requirement } from '../../harness/kit/journey.js';
import { UpdateResult_Operation } from '../../proto/gen/gnmi/gnmi_pb.js';
import { nameIn } from '../common/enums.js';
import { uniqueName } from '../common/yang-model.js';
import { keychain } from './requirements.js';
import { compareKeys, idsIn, json, Keychain, KEYCHAIN, plain } from './tools/keychain.js';

const { delete: deletion, error, set } = keychain;

export default journey(
  'Keychain-2',
  {
    title: 'Rotate keys',
    needs: ['keychain'],
    requirements: [set.updateMerges, set.replacePrunes, set.order, deletion.recursive, error.codes],
  },
  async (context) => {
    const { dut, check } = context;
    const chain = await Keychain.establish(context);
    const idsOf = (...indexes: number[]): string =>
      indexes
        .map((index) => plain(chain.shape.ids[index]))
        .sort()
        .join(', ');
    async function expectKeys(row: Requirement, operation: SetOperation, expected: string): Promise<void> {
      const refusal = await chain.set(operation);
      if (refusal) check(row).skip(`the Set was ${answerText(refusal)}`);
      else check(row).equal(idsIn(await chain.config()), expected);
    }
    await expectKeys(
      set.updateMerges,
      { kind: 'update', path: chain.path, json: json({ keys: { key: [chain.key(2)] } }) },
      idsOf(0, 1, 2),
    );
    await expectKeys(set.replacePrunes, chain.replacement([chain.key(1), chain.key(2)]), idsOf(1, 2));
    await judgeOrder(chain);

    for (const time of ['first', 'second'])
      check(deletion.recursive, `the ${time} delete`).equal(
        answerText(await chain.set({ kind: 'delete', path: chain.path })),
        'accepted',
      );
    const isListed = keysOf(await chain.config(KEYCHAIN), 'name').includes(chain.name);
    check(deletion.recursive, 'the config afterwards').holds(!isListed, 'gone', isListed ? 'still there' : 'gone');

    const missing = check(error.codes, 'a Get of a keychain that does not exist');
    const { Get } = dut.gnmi.dialect.ways.config;
    if (Get.refusal) return missing.skip(`every Get is ${answerText(Get.refusal)}`);
    const answer = await orRefusal(dut.gnmi.fetch(`${KEYCHAIN}[name=${uniqueName()}]`, Get));
    expectRejection(missing, answer, status.NOT_FOUND);
  },
);

async function judgeOrder(chain: Keychain): Promise<void> {
  const { check } = chain.context;
  const path = chain.keyPath(2);
  const key = chain.key(2, {}, { 'end-time': `${chain.start + 40n * DAY}` });
  const answer = await orRefusal(
    chain.dut.gnmi.transact({ kind: 'delete', path }, { kind: 'update', path, json: json(key) }),
  );
  if (answer instanceof RpcError) return check(set.order).skip(`the Set was ${answerText(answer)}`);
  const operations = answer.response.map(({ op }) => nameIn(UpdateResult_Operation, op));
  check(set.order, 'the results').equal(operations.sort().join(', '), 'DELETE, UPDATE');
  const comparisons = compareKeys(await chain.config(), [key], 'config');
  for (const { subject, written, read } of comparisons.filter(({ path: leaf }) =>
    /(key-id|start-time|end-time)$/.test(leaf),
  ))
    check(set.order, subject).equal(read, written);
}
