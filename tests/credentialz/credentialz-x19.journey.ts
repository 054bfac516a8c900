import { RpcError } from '../../harness/kit/grpc.js';
import { journey, restingOn, type Judge } from '../../harness/kit/journey.js';
import { NEAR_MISSES, ODD_PASSWORDS } from './cases/password-cases.js';
import { credentialz } from './requirements.js';
import { passwordChange } from './tools/account-changes.js';
import { accepted, charge, orDeclined, requireConcluded } from './tools/blame.js';
import { consoleLoginOf, type ConsoleLogin } from './tools/console-logins.js';
import { passwordGrant, type Grant } from './tools/grants.js';
import { Lab } from './tools/lab.js';
import { judgeLogins, sshDoor, type LoginCase } from './tools/login-table.js';
import { comesToAdmit, expectLogin, fateOf } from './tools/logins.js';
import { consoleWays, grpcWays, sshWays, type PasswordWay } from './tools/password-doors.js';
import { establish, refusedLogin, supersede } from './tools/working-logins.js';

const { sshLogin, eachMethod, consoleLogin, wrongRefused, replace } = credentialz.password;
const { liveBeforeFinalize, rollbackOnCancel } = credentialz.rotate;

export default journey(
  'Credentialz-X19',
  {
    title: 'Passwords that are almost right, by every way in',
    needs: ['credentialz', 'ssh'],
    requirements: [sshLogin, eachMethod, wrongRefused, replace, liveBeforeFinalize, rollbackOnCancel],
  },
  async (context) => {
    const { dut, check } = context;
    const lab = new Lab(context);
    const neighbour = consoleLoginOf(await establish(lab, 'password', await lab.newAccount()));
    const grant = await establish(lab, 'password', await lab.newAccount());
    const own = consoleLoginOf(grant);

    await expectLogin(dut, check(sshLogin), own);
    const found = [...(await sshWays(dut, own)), ...(await consoleWays(lab, own)), ...(await grpcWays(lab, own))];
    for (const { name, kind, answer } of found) {
      if (kind === 'ssh') check(eachMethod, name).equal(answer, 'admitted');
      else if (answer === 'refused') check(wrongRefused, name).skip(refusedLogin(consoleLogin, 'a committed password'));
    }
    // On SSH the other method is a control, so a method that refuses the right password can still be judged on wrong ones.
    const ways = found.filter(({ kind, answer }) => kind === 'ssh' || answer === 'admitted');

    await lab.part([wrongRefused], () => judgeNearMisses(lab, ways, own, neighbour));
    await lab.part([replace, liveBeforeFinalize, rollbackOnCancel], () => judgeFormerPasswords(lab, ways, grant));
    await lab.part([sshLogin, wrongRefused], () => judgeOddPasswords(lab), 'odd passwords');
  },
);

/** Wrong passwords over gRPC are the subject of SEC-3.1. */
async function judgeNearMisses(
  lab: Lab,
  ways: PasswordWay[],
  own: ConsoleLogin,
  neighbour: ConsoleLogin,
): Promise<void> {
  const refused = (name: string, login: ConsoleLogin): LoginCase<ConsoleLogin> => ({
    row: wrongRefused,
    name,
    login,
    due: 'refused',
  });
  const [bare, unknown] = [await lab.newAccount(), await lab.accounts.unusedName()];
  const ownWith = (password: string): ConsoleLogin => ({ ...own, password: lab.dut.secrets.add(password) });
  for (const { name, kind, beside } of ways.filter((way) => way.kind !== 'grpc')) {
    const misses = NEAR_MISSES.filter(({ isSshOnly }) => kind === 'ssh' || !isSshOnly);
    await judgeLogins(lab, name, beside(own), [
      refused("another account's password", ownWith(neighbour.password)),
      ...misses.map((miss) => refused(miss.name, ownWith(miss.edit(own.password)))),
      refused('an empty password, for an account that has been given none', { username: bare, password: '' }),
      refused('the password, for an account that has been given none', { ...own, username: bare }),
      refused('the password, for an unknown name', { ...own, username: unknown }),
    ]);
  }
}

/** Each way has seen a password work before that is withdrawn, in case it keeps a cache. */
async function judgeFormerPasswords(lab: Lab, ways: PasswordWay[], first: Grant): Promise<void> {
  const { username } = first.login;
  const [second, cancelled] = [passwordGrant(lab, username), passwordGrant(lab, username)];
  const [former, current, dropped] = [consoleLoginOf(first), consoleLoginOf(second), consoleLoginOf(cancelled)];
  const working = ways.filter(({ answer }) => answer === 'admitted');

  /** Judges that `current` has taken the place of `gone`. Neither can be the other's control, as either may be stale. */
  async function isOusted(row: typeof replace, what: string, gone: ConsoleLogin): Promise<boolean> {
    for (const { name, beside } of working) {
      if (!(await expectAdmission(lab, lab.check(row, `${name}: the committed password`), () => beside(gone)(current))))
        return false;
      if (!(await judgeLogins(lab, name, beside(current), [{ row, name: what, login: gone, due: 'withdrawn' }])))
        return false;
    }
    return true;
  }

  await supersede(lab, first, second);
  if (!(await isOusted(replace, 'the previous password', former)))
    return charge(
      lab.check,
      [liveBeforeFinalize, rollbackOnCancel],
      restingOn(replace, 'a new password does not oust the one before'),
    );

  const rotation = await accepted(replace, 'a password in place of another', lab.stage(cancelled));
  for (const { name, kind, beside } of working) {
    // The proto's validation step is not about gRPC.
    if (kind === 'grpc') await beside(current)(dropped);
    else if (
      !(await expectAdmission(lab, lab.check(liveBeforeFinalize, `a password, ${name}`), () =>
        beside(current)(dropped),
      ))
    )
      break;
  }
  await rotation.abandon();
  await isOusted(rollbackOnCancel, 'the password of a cancelled rotation', dropped);
}

async function expectAdmission(
  { dut }: Lab,
  check: Judge,
  attempt: () => Promise<boolean | undefined>,
): Promise<boolean> {
  const isAdmitted = (await dut.ssh.retry(attempt, Boolean)) === true;
  return check.holds(isAdmitted, 'admitted', fateOf(isAdmitted));
}

/** Each on an account of its own, so that none rests on a replacement. */
async function judgeOddPasswords(lab: Lab): Promise<void> {
  const { dut, accounts, check } = lab;
  for (const { name, make, miss, makeMiss } of ODD_PASSWORDS) {
    const [username, seed] = [await lab.newAccount(), accounts.newPassword()];
    const login = { username, password: dut.secrets.add(make(seed)) };
    const ending = await orDeclined(lab.commit(passwordChange(username, login.password)));
    if (ending instanceof RpcError) {
      check(sshLogin, name).doesNotApply(`the device rejects it: ${ending.summary}`);
      continue;
    }
    const isAdmitted = await comesToAdmit(dut, login);
    requireConcluded(dut, ending, isAdmitted);
    if (!check(sshLogin, name).holds(isAdmitted, 'admitted', fateOf(isAdmitted))) continue;
    const wrong = { username, password: dut.secrets.add(makeMiss(seed)) };
    await judgeLogins(lab, name, sshDoor(dut, login), [
      { row: wrongRefused, name: miss, login: wrong, due: 'refused' },
    ]);
  }
}
