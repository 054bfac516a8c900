import { RpcError } from '../../../harness/kit/grpc.js';
import { NotApplicable, NotTried } from '../../../harness/kit/journey.js';
import { credentialz } from '../requirements.js';
import { keysChange } from '../tools/account-changes.js';
import { orDeclined } from '../tools/blame.js';
import { keyLogin, type Lab } from '../tools/lab.js';
import { comesToAdmit } from '../tools/logins.js';
import { loginProbe, type Probe } from '../tools/probes.js';
import { elsewhereThan, sourceOf } from '../tools/source-address.js';
import { establish, requireRefused } from '../tools/working-logins.js';
import { onWire } from './option-case.js';

/** Commits a key that FROM keeps out, and a plain one after it. Resolves to what shows that this is still so. */
export async function commitRestrictedList(lab: Lab): Promise<Probe[]> {
  const { dut } = lab;
  const username = await lab.newAccount();
  const elsewhere = elsewhereThan(await sourceOf(dut, (await establish(lab, 'key list', username)).login));
  const [restricted, plain] = [
    { ...(await lab.newKey()), options: onWire([['FROM', elsewhere]], 'id') },
    await lab.newKey(),
  ];
  const answer = await orDeclined(lab.commit(keysChange({ [username]: [restricted, plain] })));
  if (answer instanceof RpcError) throw new NotApplicable(`the device rejects FROM: ${answer.summary}`);

  const name = `a key with FROM="${elsewhere}"`;
  if (!(await comesToAdmit(dut, keyLogin(username, plain))))
    throw new NotTried('the second key of a list does not log in');
  await requireRefused(dut, credentialz.options.from, name, keyLogin(username, restricted));
  return [
    loginProbe(dut, 'the second key of a list', keyLogin(username, plain)),
    loginProbe(dut, name, keyLogin(username, restricted), false),
  ];
}
