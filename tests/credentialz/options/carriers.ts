// The two lists whose entries can carry options.
import type { Requirement } from '../../../harness/kit/journey.js';
import { signCertificate, type SshCredential } from '../../../harness/kit/ssh.js';
import { credentialz } from '../requirements.js';
import { keysChange, principalsChange, type AccountChange, type ListedKey } from '../tools/account-changes.js';
import { newPrincipal } from '../tools/grants.js';
import { Authority, type Key } from '../tools/keys.js';
import { keyLogin, type Lab } from '../tools/lab.js';
import { withCa } from '../tools/working-certificates.js';
import type { OptionCase } from './option-case.js';

export interface Carrier<Entry> {
  noun: 'key' | 'principal';
  /** `works`: each entry of a list logs in. `apart`: an option holds for its own entry alone. */
  rows: Record<'works' | 'apart', Requirement>;
  newEntry(): Entry | Promise<Entry>;
  change(list: readonly { entry: Entry; options: ListedKey['options'] }[]): AccountChange;
  loginOf(entry: Entry, certificate?: OptionCase['certificate']): SshCredential;
  /** Runs logins that a committed list is meant to admit. */
  inForce<T>(logins: () => Promise<T>): Promise<T>;
}

export async function keyCarrier(lab: Lab, account: string): Promise<Carrier<Key>> {
  const [{ pair: holder }, now] = [await lab.newKey(), await lab.dut.clock.tryNow()];
  return {
    noun: 'key',
    rows: { works: credentialz.keys.login, apart: credentialz.options.ownKey },
    newEntry: () => lab.newKey(),
    change: (list) => keysChange({ [account]: list.map(({ entry, options }) => ({ ...entry, options })) }),
    loginOf(key, certificate) {
      if (!certificate) return keyLogin(account, key);
      const { username = account, fields } = certificate;
      const usual = new Authority(key, now).userFields(holder.blob, [username]);
      return { username, key: holder, certificate: signCertificate(key.pair, { ...usual, ...fields }) };
    },
    inForce: (logins) => logins(),
  };
}

/** For the CA of `establishCertificate`. */
export function principalCarrier(lab: Lab, username: string, ca: Authority): Carrier<string> {
  const key = ca.key.pair;
  return {
    noun: 'principal',
    rows: { works: credentialz.principals.replace, apart: credentialz.options.onPrincipal },
    newEntry: newPrincipal,
    change: (list) =>
      principalsChange({ [username]: list.map(({ entry, options }) => ({ authorizedUser: entry, options })) }),
    loginOf: (principal) => ({
      username,
      key,
      certificate: signCertificate(key, ca.userFields(key.blob, [principal])),
    }),
    inForce: (logins) => withCa(lab, ca, logins),
  };
}
