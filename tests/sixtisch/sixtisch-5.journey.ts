import type { Change } from '../../harness/kit/changes.js';
import { journey, NotTried, skipping } from '../../harness/kit/journey.js';
import { inModule, operation, Refusal, replyText } from '../../harness/kit/netconf.js';
import { LoginRefused } from '../../harness/kit/ssh.js';
import { sixtisch } from './requirements.js';
import { EVERYTHING, MODULE, openSixTisch, Pairs } from './tools/pairs.js';

const { access, usage } = sixtisch;

export default journey(
  'SixTisch-5',
  {
    title: 'Counters and access',
    needs: ['netconf'],
    requirements: [usage.consistent, usage.readOnly, access.trustedOnly],
  },
  async (context) => {
    const { dut, check } = context;
    const model = await openSixTisch(context);
    const read = async (leaf: string): Promise<number | undefined> =>
      (await model.state({ secKeyUsage: {} }, (data) => data.all('secKeyUsage', leaf)))[0]?.number();
    const [successes, received] = [await read('rxPacketsSuccess'), await read('rxPacketsReceived')];
    if (successes === undefined || received === undefined)
      check(usage.consistent).doesNotApply('the device does not serve both counters');
    else if (dut.profile.netconf.countersWrapped)
      check(usage.consistent).skip('a counter has wrapped (profile.netconf.countersWrapped)');
    else check(usage.consistent).holds(successes <= received, `at most ${received}`, `${successes}`);

    // If the device is at fault, the attempts from here on take effect.
    const pairs = await Pairs.open(model);
    const deletion = { secKeyUsage: operation('delete') };
    if (!(await model.holds('secKeyUsage', deletion))) {
      model.willDelete('a configured secKeyUsage', deletion);
      const refusal = await model.edit({ secKeyUsage: { txPacketsSent: (await read('txPacketsSent')) ?? 0 } });
      check(usage.readOnly, 'the attempt to write it').observe(replyText(refusal));
    }
    const isConfigured = (await model.config(EVERYTHING)).at('secKeyUsage').exists;
    check(usage.readOnly).holds(!isConfigured, 'absent from get-config', isConfigured ? 'present' : 'absent');

    await skipping(check, [access.trustedOnly], () => judgeAccess(pairs));
  },
);

async function judgeAccess(pairs: Pairs): Promise<void> {
  const { model } = pairs;
  const { check, context } = model;
  const untrusted = await model.asUntrusted();
  if (untrusted instanceof LoginRefused) {
    // The control: another test account gets in.
    if (!context.accounts.offers('admin'))
      throw new NotTried('the login was refused, and no other test account can show why');
    await (await context.dut.netconf.ssh.logIn(await context.accounts.obtain())).close();
    return void check(access.trustedOnly).holds(true, 'no access', 'its login is refused');
  }
  await pairs.establish();
  const seen = new Set((await untrusted.visible(EVERYTHING)).map(({ name }) => name));
  check(access.trustedOnly, 'reading').equal([...seen].join(', ') || 'no node', 'no node');

  const { refusal, isStored } = await pairs.offer(() => ({}), untrusted);
  check(access.trustedOnly, 'adding a pair').holds(refusal !== undefined && !isStored, 'refused', replyText(refusal));

  // With a newKey, so that the RPC has no other reason to fail.
  pairs.willWriteNewKey();
  await model.establish('a newKey of 16 bytes', { newKey: pairs.newKey() });
  const change: Change = { kind: 'network-keys', description: "a test key is the node's current 6TiSCH key" };
  context.changes.anticipate(change);
  const reply = await untrusted.rpc(inModule(MODULE, { installNextKey: {} }));
  if (check(access.trustedOnly, 'installNextKey').holds(reply instanceof Refusal, 'refused', replyText(reply)))
    context.changes.noteGone(change);
}
