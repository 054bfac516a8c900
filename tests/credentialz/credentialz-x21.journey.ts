import { DAY, poll, SECOND } from '../../harness/kit/basics.js';
import { journey } from '../../harness/kit/journey.js';
import { SshKeyPair } from '../../harness/kit/ssh.js';
import { certificateCases, nearTimes, type CertificateCase } from './cases/certificate-cases.js';
import { credentialz } from './requirements.js';
import { principalsChange } from './tools/account-changes.js';
import { accepted } from './tools/blame.js';
import { loginWith, type Holder } from './tools/certificate-logins.js';
import { newPrincipal } from './tools/grants.js';
import { caChange } from './tools/host-changes.js';
import { farFuture, type Authority } from './tools/keys.js';
import { Lab } from './tools/lab.js';
import { judgeLogins, sshDoor, type LoginCase } from './tools/login-table.js';
import { comesToAdmit, fateOf, NO_CONTROL } from './tools/logins.js';
import { elsewhereThan, sourceOf } from './tools/source-address.js';
import { commitList, requireCertificates, trust } from './tools/working-certificates.js';
import { refusedLogin } from './tools/working-logins.js';

const { ca, principals, keys } = credentialz;
const ROWS = [ca.login, ca.replace, ca.validity, principals.replace, principals.onlyListed, keys.unlistedRefused];

const LIFETIME_SECONDS = 3n;
const LAPSE_MS = 65_000;

type Three<T> = Record<'first' | 'middle' | 'last', T>;

export default journey(
  'Credentialz-X21',
  { title: 'User certificates that are almost right', needs: ['credentialz', 'ssh'], requirements: ROWS },
  async (context) => {
    const lab = new Lab(context);
    await lab.part(ROWS, () => judgeCertificates(lab));
  },
);

async function judgeCertificates(lab: Lab): Promise<void> {
  const { dut } = lab;
  await requireCertificates(lab);
  const cas = { first: await lab.newAuthority(), middle: await lab.newAuthority(), last: await lab.newAuthority() };
  const newPair = (): Promise<SshKeyPair> => SshKeyPair.generate(cas.first.key.pair.kind);
  const pairs = { key: await newPair(), stranger: await newPair() };
  const single = { ...pairs, username: await lab.newAccount(), principal: newPrincipal() };
  const username = await lab.newAccount();
  const listed = (): Holder => ({ ...pairs, username, principal: newPrincipal() });
  const three = { first: listed(), middle: listed(), last: listed() };

  await commitList(lab, principalsChange({ [single.username]: [single.principal] }));
  const names = Object.values(three).map(({ principal }) => principal);
  await accepted(principals.replace, 'a list of three', lab.commit(principalsChange({ [username]: names })));
  await accepted(ca.replace, 'a set of three CAs', lab.applyToHost(caChange(...Object.values(cas))));
  const control = loginWith(cas.first, single);
  if (!(await comesToAdmit(dut, control))) throw refusedLogin(ca.replace, 'the first CA of three');

  const areAdmitted = await judgeLogins(lab, 'lists of three', sshDoor(dut, control), [
    ...Object.entries(cas).map(([place, each]): LoginCase => ({
      row: ca.replace,
      name: `the ${place} CA`,
      login: loginWith(each, single),
      due: 'admitted',
    })),
    ...Object.entries(three).map(([place, holder]): LoginCase => ({
      row: principals.replace,
      name: `the ${place} principal`,
      login: loginWith(cas.first, holder),
      due: 'admitted',
    })),
  ]);
  await judgeNearMisses(lab, cas.first, single, three.first.principal);
  if (areAdmitted) await judgeShorterLists(lab, cas, three, single);
}

async function judgeNearMisses(lab: Lab, authority: Authority, holder: Holder, neighbours: string): Promise<void> {
  const { dut } = lab;
  const control = loginWith(authority, holder);
  const door = sshDoor(dut, control);
  const judge = (cases: CertificateCase[]): Promise<boolean> =>
    judgeLogins(
      lab,
      'a certificate',
      door,
      cases.map((each) => ({ ...each, login: loginWith(authority, holder, each) })),
    );

  const now = await dut.clock.tryNow();
  const [past, future] =
    now === undefined || now < 3n * DAY ? [2n * DAY, farFuture()] : [now - 2n * DAY, now + 2n * DAY];
  const { username: account, principal } = holder;
  const elsewhere = elsewhereThan(await sourceOf(dut, control));
  await judge(
    certificateCases({ account, principal, neighbours, past: past / SECOND, future: future / SECOND, elsewhere }),
  );

  const later = await dut.clock.tryNow();
  const near = later !== undefined && later > DAY && nearTimes(later / SECOND);
  if (!near || !(await door(loginWith(authority, holder, { fields: near.control })))) return;
  if ((await judge(near.cases)) && lab.context.options.slow) await judgeLapse(lab, authority, holder);
}

/** The very certificate that has just been admitted. The SSH server's clock is known to be at most a minute behind. */
async function judgeLapse({ dut, check }: Lab, authority: Authority, holder: Holder): Promise<void> {
  const door = sshDoor(dut, loginWith(authority, holder));
  const validBefore = (await dut.clock.estimate()) / SECOND + LIFETIME_SECONDS;
  const login = loginWith(authority, holder, { fields: { validBefore } });
  if (!(await door(login))) return;
  const patience = {
    what: 'a certificate to expire',
    ms: LAPSE_MS + dut.deadlines.settle,
    signal: dut.signal,
    firstPauseMs: 1000,
    longestPauseMs: 10_000,
  };
  const isAdmitted = await poll(
    () => door(login),
    (result) => !result,
    patience,
  );
  const row = check(ca.validity, 'a certificate that has logged in, and expired since');
  if (isAdmitted === undefined) row.skip(NO_CONTROL);
  else row.holds(!isAdmitted, 'refused', fateOf(isAdmitted));
}

/** Each list keeps only its middle. */
async function judgeShorterLists(lab: Lab, cas: Three<Authority>, three: Three<Holder>, single: Holder): Promise<void> {
  const { dut, check, hostLimit } = lab;
  const dropped = ['first', 'last'] as const;
  await lab.host.cancel();
  const shorter = principalsChange({ [three.middle.username]: [three.middle.principal] });
  await accepted(principals.replace, 'a list that keeps one principal of three', lab.commit(shorter));
  await trust(lab, cas.middle);
  const control = loginWith(cas.middle, single);
  if (!(await comesToAdmit(dut, control))) throw refusedLogin(ca.replace, 'a CA that is kept from a set of three');

  if (hostLimit) check(ca.replace, 'a set that keeps one CA of three').skip(hostLimit);
  await judgeLogins(lab, 'one of three is kept', sshDoor(dut, control), [
    ...(hostLimit ? [] : dropped).map((place): LoginCase => ({
      row: ca.replace,
      name: `the ${place} CA, which is dropped`,
      login: loginWith(cas[place], single),
      due: 'withdrawn',
    })),
    ...dropped.map((place): LoginCase => ({
      row: principals.replace,
      name: `the ${place} principal, which is dropped`,
      login: loginWith(cas.middle, three[place]),
      due: 'withdrawn',
    })),
    {
      row: principals.replace,
      name: 'the middle principal',
      login: loginWith(cas.middle, three.middle),
      due: 'admitted',
    },
  ]);
}
