import type { SshCredential } from '../../harness/clients/ssh/handshake.js';
import type { Dut } from '../../harness/dut/dut.js';
import { isAccepted } from '../../harness/journey/acceptance.js';
import type { Check } from '../../harness/journey/checks.js';
import { journey } from '../../harness/journey/journey.js';
import { keysChange, principalsChange } from './account-changes.js';
import { keyGrant, newPrincipal, passwordGrant, principalGrant } from './grants.js';
import { caChange } from './host-changes.js';
import type { Authority } from './keys.js';
import { certificateLogin, keyLogin, Lab } from './lab.js';
import {
  admits,
  comesToAdmit,
  expectLogin,
  expectRefusal,
  expectWithdrawal,
  NO_PASSWORDS,
  offersPasswords,
} from './logins.js';
import { credentialz } from './requirements.js';
import { judgeLabels, sparingAdminUser } from './telemetry.js';

const { password, keys, ca, principals, telemetry } = credentialz;
const LABEL_ROWS = [telemetry.accountVersion, telemetry.createdOn];

export default journey(
  'Credentialz-X9',
  {
    title: 'Replace and clear',
    needs: ['credentialz', 'ssh'],
    requirements: [
      password.replace,
      keys.login,
      keys.replace,
      keys.clear,
      principals.replace,
      principals.clear,
      ca.replace,
      telemetry.hostVersion,
      telemetry.adminUser,
      ...LABEL_ROWS,
    ],
  },
  async (context) => {
    const lab = new Lab(context);
    // The bystander's credentials are the control once the other's list is empty.
    const [username, bystander] = [await context.accounts.createBare(), await context.accounts.createBare()];
    await sparingAdminUser(lab, async () => {
      await replacePassword(lab, username);
      await replaceKeys(lab, username, bystander);
      await replacePrincipals(lab, username, bystander);
    });
    await replaceCas(lab, bystander);
  },
);

const NEVER_WORKED = 'the earlier one never worked';

async function replacePassword(lab: Lab, username: string): Promise<void> {
  const { dut, check } = lab;
  if (!(await offersPasswords(dut))) return check(password.replace).skip(NO_PASSWORDS);
  const [old, next] = [passwordGrant(lab, username), passwordGrant(lab, username)];
  await lab.commit(old);
  if (!(await comesToAdmit(dut, old.login))) return check(password.replace).skip(NEVER_WORKED);
  await lab.commit(next);
  await expectReplaced(dut, check(password.replace), old.login, next.login);
  await judgeLabels(lab, next, LABEL_ROWS);
}

async function replaceKeys(lab: Lab, username: string, bystander: string): Promise<void> {
  const { dut, check } = lab;
  const [old, control] = [await keyGrant(lab, username), await keyGrant(lab, bystander)];
  await lab.commit(control);
  await lab.commit(old);
  if (!(await expectLogin(dut, check(keys.login, 'the only key of a list'), old.login))) {
    return [keys.replace, keys.clear].forEach((row) => check(row).skip(NEVER_WORKED));
  }

  const [first, second] = [await lab.newKey(), await lab.newKey()];
  const next = keysChange({ [username]: [first, second] });
  await lab.commit(next);
  await expectLogin(dut, check(keys.login, 'the first key of two'), keyLogin(username, first));
  await expectLogin(dut, check(keys.login, 'the second key of two'), keyLogin(username, second));
  await expectReplaced(dut, check(keys.replace), old.login, keyLogin(username, first));
  await judgeLabels(lab, next, LABEL_ROWS);

  if (!(await isAccepted(check(keys.clear), lab.commit(keysChange({ [username]: [] }))))) return;
  for (const key of [first, second])
    await expectWithdrawal(dut, check(keys.clear), keyLogin(username, key), control.login);
}

async function replacePrincipals(lab: Lab, username: string, bystander: string): Promise<void> {
  const { dut, check } = lab;
  const authority = await lab.newAuthority();
  const withCa = async <T>(judge: () => Promise<T>): Promise<T> => {
    await lab.applyToHost(caChange(authority));
    return judge().finally(() => lab.host.cancel());
  };
  const [old, control] = [principalGrant(authority, username), principalGrant(authority, bystander)];
  await lab.commit(control);
  await lab.commit(old);
  if (!(await withCa(() => expectLogin(dut, lab.onHost(check(principals.replace, 'the first list')), old.login)))) {
    return check(principals.clear).skip(NEVER_WORKED);
  }

  const names = [newPrincipal(), newPrincipal()];
  const logins = names.map((name) => certificateLogin(authority, username, name));
  const next = principalsChange({ [username]: names });
  await lab.commit(next);
  await withCa(async () => {
    for (const login of logins) await expectLogin(dut, check(principals.replace, 'a listed principal'), login);
    await expectWithdrawal(dut, check(principals.replace, 'the former principal'), old.login, control.login);
    await expectRefusal(
      dut,
      check(principals.replace, 'an unlisted principal'),
      certificateLogin(authority, username, newPrincipal()),
      control.login,
    );
  });
  await judgeLabels(lab, next, LABEL_ROWS);

  if (!(await isAccepted(check(principals.clear), lab.commit(principalsChange({ [username]: [] }))))) return;
  await withCa(async () => {
    for (const login of logins) await expectWithdrawal(dut, check(principals.clear), login, control.login);
  });
}

async function replaceCas(lab: Lab, username: string): Promise<void> {
  const { dut, check, hostLimit } = lab;
  if (hostLimit) return [ca.replace, telemetry.hostVersion].forEach((row) => check(row).skip(hostLimit));
  const [old, first, second] = [await lab.newAuthority(), await lab.newAuthority(), await lab.newAuthority()];
  const principal = newPrincipal();
  const loginBy = (authority: Authority): SshCredential => certificateLogin(authority, username, principal);
  await lab.commit(principalsChange({ [username]: [principal] }));
  await lab.applyToHost(caChange(old));
  const oldWorked = await expectLogin(dut, check(ca.replace, 'the only CA of a set'), loginBy(old));

  const next = caChange(first, second);
  await lab.applyToHost(next);
  await expectLogin(dut, check(ca.replace, 'the first CA of two'), loginBy(first));
  await expectLogin(dut, check(ca.replace, 'the second CA of two'), loginBy(second));
  if (oldWorked) await expectReplaced(dut, check(ca.replace, 'the former CA'), loginBy(old), loginBy(first));
  await judgeLabels(lab, next, [telemetry.hostVersion, telemetry.createdOn]);
}

/** If the new credential does not work, the old one still working is a failure and no missing control. */
async function expectReplaced(dut: Dut, check: Check, old: SshCredential, next: SshCredential): Promise<void> {
  if (!(await comesToAdmit(dut, next)) && (await admits(dut, old)))
    check.holds(false, 'refused', 'admitted, and the new one is refused');
  else await expectWithdrawal(dut, check, old, next);
}
