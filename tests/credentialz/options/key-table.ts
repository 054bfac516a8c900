import type { SshCredential } from '../../../harness/kit/ssh.js';
import { keyGrant } from '../tools/grants.js';
import type { Key } from '../tools/keys.js';
import type { Lab } from '../tools/lab.js';
import { elsewhereThan, sourceOf } from '../tools/source-address.js';
import { establish, supersede } from '../tools/working-logins.js';
import { keyCarrier } from './carriers.js';
import { Effects } from './effects.js';
import type { Whereabouts } from './login-cases.js';
import { OptionTable } from './option-table.js';

export interface KeyTable {
  table: OptionTable<Key>;
  username: string;
  whereabouts: Whereabouts;
}

/** For options by id on the keys of a new account, once a key of it has been seen to work and to be replaced. */
export async function openKeyTable(lab: Lab, looksAt?: { commands: boolean }): Promise<KeyTable> {
  const { dut } = lab;
  const username = await lab.newAccount();
  const [first, plain] = [await establish(lab, 'key list', username), await keyGrant(lab, username)];
  await supersede(lab, first, plain);
  const table = new OptionTable(lab, await keyCarrier(lab, username), await Effects.learn(dut, plain.login, looksAt));
  return { table, username, whereabouts: await whereaboutsOf(lab, plain.login) };
}

async function whereaboutsOf({ dut }: Lab, login: SshCredential): Promise<Whereabouts> {
  const source = await sourceOf(dut, login);
  const elsewhere = elsewhereThan(source);
  return { source: dut.config.addressTranslation ? undefined : source, elsewhere, now: await dut.clock.tryNow() };
}
