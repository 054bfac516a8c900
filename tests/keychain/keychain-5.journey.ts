import { childAt, type SetOperation, type Tree } from '../../harness/kit/gnmi.js';
import { answerText, endingText, RpcError } from '../../harness/kit/grpc.js';
import { journey, orSkip, type Check } from '../../harness/kit/journey.js';
import { SubscriptionList_Mode as Mode, SubscriptionMode } from '../../proto/gen/gnmi/gnmi_pb.js';
import { keychain } from './requirements.js';
import { json, Keychain, keysIn, plain } from './tools/keychain.js';
import { judgeSecrecy } from './tools/secrecy.js';
import { Watch } from './tools/watch.js';

const { secret, subscribe } = keychain;

export default journey(
  'Keychain-5',
  {
    title: 'Watch a keychain',
    needs: ['keychain'],
    requirements: [subscribe.once, subscribe.onChange, secret.notEchoed],
  },
  async (context) => {
    const { dut, check } = context;
    const chain = await Keychain.establish(context);
    const idsOf = (count: number): string => chain.shape.ids.slice(0, count).map(plain).sort().join(', ');
    const isApplied = (tree: Tree | undefined): boolean =>
      keysIn(tree).filter((key) => childAt(key, 'state')).length >= 2;
    await orSkip(chain.state(isApplied));

    const once = new Watch(dut.gnmi.subscribe(chain.path, Mode.ONCE), chain.path);
    await once.until(() => once.isSynced, dut.deadlines.rpc);
    const atSync = once.ids;
    if (once.isSynced) await once.until(() => false, dut.deadlines.settle);
    if (isJudgeable(check(subscribe.once), once)) {
      check(subscribe.once, 'before the sync').equal(once.isSynced ? atSync : 'no sync_response', idsOf(2));
      check(subscribe.once, 'after the sync').holds(
        once.ending !== undefined,
        'the stream ends',
        endingText(once.ending ?? 'left open'),
      );
    }

    const watch = new Watch(dut.gnmi.subscribe(chain.path, Mode.STREAM, SubscriptionMode.ON_CHANGE), chain.path);
    await watch.until(() => watch.isSynced, dut.deadlines.rpc);
    async function expectChange(subject: string, operation: SetOperation, expected: string): Promise<void> {
      const refusal = await chain.set(operation);
      if (refusal) return check(subscribe.onChange, subject).skip(`the Set was ${answerText(refusal)}`);
      await watch.until(() => watch.ids === expected, dut.deadlines.settle);
      check(subscribe.onChange, subject).equal(watch.ids, expected);
    }
    if (
      isJudgeable(check(subscribe.onChange), watch) &&
      check(subscribe.onChange, 'before the sync').equal(watch.isSynced ? watch.ids : 'no sync_response', idsOf(2))
    ) {
      await expectChange(
        'after a key was added',
        { kind: 'update', path: chain.keyPath(2), json: json(chain.key(2)) },
        idsOf(3),
      );
      await expectChange('after it was deleted', { kind: 'delete', path: chain.keyPath(2) }, idsOf(2));
    }
    judgeSecrecy(chain, 'Subscribe', [...once.notifications, ...watch.notifications]);
  },
);

/** Both rows are about a subscription that is accepted, and no source sets a time for its sync. */
function isJudgeable(check: Check, { wasRefused, ending, isSynced }: Watch): boolean {
  if (ending instanceof RpcError && ending.isAboutAccess) check.skip(`the subscription was ${answerText(ending)}`);
  else if (wasRefused) check.doesNotApply(`the subscription was ${answerText(ending)}`);
  else if (!isSynced && !ending)
    check.cannotJudge('timed out: the subscription is open, but no sync_response has come');
  else return true;
  return false;
}
