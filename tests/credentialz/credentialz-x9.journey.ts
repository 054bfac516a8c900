import {
  isAccepted,
  journey,
  missingConsent,
  NotTried,
  restingOn,
  type Requirement,
  type Skip,
} from '../../harness/kit/journey.js';
import type { SshCredential } from '../../harness/kit/ssh.js';
import { credentialz } from './requirements.js';
import { keysChange, principalsChange } from './tools/account-changes.js';
import { accepted, charge, oneSided } from './tools/blame.js';
import { newPrincipal, passwordGrant, principalGrant } from './tools/grants.js';
import { caChange } from './tools/host-changes.js';
import { admission, applyAndSee, judgeSeen } from './tools/host-effects.js';
import type { Authority } from './tools/keys.js';
import { certificateLogin, Lab } from './tools/lab.js';
import { admits, comesToAdmit, expectLogin, expectRefusal, expectWithdrawal } from './tools/logins.js';
import { judgeLabels, sparingAdminUser } from './tools/telemetry.js';
import { commitList, establishCertificate, withCa } from './tools/working-certificates.js';
import {
  commitGrant,
  establish,
  refusedLogin,
  supersede,
  supersedeByTwoKeys,
  workingWitness,
} from './tools/working-logins.js';

const { rotate, password, keys, ca, principals, telemetry } = credentialz;
const LABEL_ROWS = [telemetry.accountVersion, telemetry.createdOn, telemetry.labelsServed];
const CA_LABEL_ROWS = [telemetry.hostVersion, telemetry.createdOn, telemetry.labelsServed];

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
    const [username, bystander] = [await lab.newAccount(), await lab.newAccount()];
    await sparingAdminUser(lab, async () => {
      const byPassword = await lab.part(
        [password.replace, telemetry.adminUser, ...LABEL_ROWS],
        () => replacePassword(lab, username),
        'a password',
      );
      // A login between refusals keeps them from adding up to a lockout. Without one, each kind gets an account of its own.
      const relieve = async (): Promise<unknown> => byPassword && admits(lab.dut, byPassword);
      const done = [
        byPassword,
        await lab.part(
          [keys.login, keys.replace, keys.clear, telemetry.adminUser, ...LABEL_ROWS],
          () => replaceKeys(lab, username, bystander, relieve),
          'a key list',
        ),
        await lab.part(
          [principals.replace, principals.clear, telemetry.adminUser, ...LABEL_ROWS],
          async () => replacePrincipals(lab, byPassword ? username : await lab.newAccount(), bystander, relieve),
          'a principal list',
        ),
      ];
      if (byPassword)
        await lab.part([keys.clear], () =>
          requireKept(lab, rotate.otherKindsKept, "the account's password", byPassword),
        );
      return done.some(Boolean);
    });
    await lab.part([ca.replace, ...CA_LABEL_ROWS], () => replaceCas(lab), 'a CA set');
  },
);

async function replacePassword(lab: Lab, username: string): Promise<SshCredential> {
  const [old, next] = [await establish(lab, 'password', username), passwordGrant(lab, username)];
  await supersede(lab, old, next);
  await expectWithdrawal(lab.dut, lab.check(password.replace), old.login, next.login);
  await judgeLabels(lab, next, LABEL_ROWS);
  return next.login;
}

async function requireKept({ dut }: Lab, row: Requirement, what: string, login: SshCredential): Promise<void> {
  if (!(await comesToAdmit(dut, login))) throw refusedLogin(row, `${what}, after lists were replaced and cleared`);
}

async function replaceKeys(
  lab: Lab,
  username: string,
  bystander: string,
  relieve: () => Promise<unknown>,
): Promise<true> {
  const { dut, check } = lab;
  const [control, old] = [await establish(lab, 'key list', bystander), await establish(lab, 'key list', username)];
  const { next, logins } = await supersedeByTwoKeys(lab, old);
  for (const login of logins) await expectLogin(dut, check(keys.login, 'a key of two'), login);
  const isReplaced = await expectWithdrawal(dut, check(keys.replace), old.login, next.login);
  await judgeLabels(lab, next, LABEL_ROWS);

  const cleared = oneSided(check(keys.clear), isReplaced ? undefined : onlyAdded(keys.replace));
  if (!(await isAccepted(check(keys.clear), lab.commit(keysChange({ [username]: [] }))))) return true;
  await requireKept(lab, rotate.othersKept, "another account's key", control.login);
  for (const login of logins) {
    await relieve();
    await expectWithdrawal(dut, cleared, login, control.login);
  }
  return true;
}

async function replacePrincipals(
  lab: Lab,
  username: string,
  bystander: string,
  relieve: () => Promise<unknown>,
): Promise<true> {
  const { dut, check } = lab;
  const noCa = missingConsent(lab.context.options, 'ssh-server');
  if (noCa) return labelPrincipals(lab, username, new NotTried(noCa));
  const { ca: authority, grant: old } = await establishCertificate(lab, username);
  const control = principalGrant(authority, bystander);
  await commitGrant(lab, control);

  const names = [newPrincipal(), newPrincipal()];
  const logins = names.map((name) => certificateLogin(authority, username, name));
  const next = principalsChange({ [username]: names });
  await accepted(principals.replace, 'a list of two', lab.commit(next));
  const [areAdmitted, isReplaced] = await withCa(lab, authority, async () => {
    const results = [];
    for (const login of logins)
      results.push(await expectLogin(dut, check(principals.replace, 'a listed principal'), login));
    const unlisted = certificateLogin(authority, username, newPrincipal());
    await expectRefusal(dut, check(principals.replace, 'an unlisted principal'), unlisted, control.login);
    await relieve();
    return [
      results.every(Boolean),
      await expectWithdrawal(dut, check(principals.replace, 'the former principal'), old.login, control.login),
    ];
  });
  if (!areAdmitted) throw restingOn(principals.replace, 'a new list does not work');
  await judgeLabels(lab, next, LABEL_ROWS);

  const cleared = oneSided(check(principals.clear), isReplaced ? undefined : onlyAdded(principals.replace));
  if (await isAccepted(check(principals.clear), lab.commit(principalsChange({ [username]: [] }))))
    await withCa(lab, authority, async () => {
      await requireKept(lab, rotate.othersKept, "another account's principal", control.login);
      for (const login of logins) {
        await relieve();
        await expectWithdrawal(dut, cleared, login, control.login);
      }
    });
  return true;
}

/** Without a trusted CA no login can show a list, but its labels still do. */
async function labelPrincipals(lab: Lab, username: string, noCa: Skip): Promise<true> {
  charge(lab.check, [principals.replace, principals.clear], noCa);
  // Labels that a lost commit has failed to set have that cause.
  await workingWitness(lab);
  const list = principalsChange({ [username]: [newPrincipal()] });
  await commitList(lab, list);
  await judgeLabels(lab, list, LABEL_ROWS);
  return true;
}

/** Where a list is only ever added to, an empty one changes nothing for the same reason. */
function onlyAdded(row: Requirement): Skip {
  return restingOn(row, 'a new list does not replace the old one');
}

async function replaceCas(lab: Lab): Promise<void> {
  const { dut, check, hostLimit } = lab;
  if (hostLimit) throw hostLimit;
  const username = await lab.newAccount();
  const { grant } = await establishCertificate(lab, username);
  const [first, second] = [await lab.newAuthority(), await lab.newAuthority()];
  const loginBy = (authority: Authority): SshCredential => certificateLogin(authority, username, grant.principal);

  const next = caChange(first, second);
  const effect = admission(dut, ca.replace, 'the first CA of two', loginBy(first));
  await applyAndSee(lab, next, effect);
  judgeSeen(lab, effect);
  await expectLogin(dut, check(ca.replace, 'the second CA of two'), loginBy(second));
  await expectWithdrawal(dut, check(ca.replace, 'the former CA'), grant.login, loginBy(first));
  await judgeLabels(lab, next, CA_LABEL_ROWS);
}
