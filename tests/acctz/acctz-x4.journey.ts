import type { SshCredential } from '../../harness/clients/ssh/handshake.js';
import { asSetUp, skipping } from '../../harness/journey/acceptance.js';
import type { Requirement } from '../../harness/journey/requirement.js';
import { Unmet } from '../../harness/journey/unmet.js';
import { NotTried } from '../../harness/support/errors.js';
import { principalsChange } from '../credentialz/account-changes.js';
import { keyGrant, newPrincipal } from '../credentialz/grants.js';
import { caChange } from '../credentialz/host-changes.js';
import { certificateLogin, Lab } from '../credentialz/lab.js';
import { comesToAdmit } from '../credentialz/logins.js';
import { credentialz } from '../credentialz/requirements.js';
import { sshSession } from './command-sessions.js';
import { judgeRecords } from './observe.js';
import { acctz } from './requirements.js';
import { whyNoRecords } from './rules/absence.js';
import { expectSome, fieldIs } from './rules/rule.js';
import { authnType } from './rules/user.js';
import { accountingJourney } from './service.js';
import { allRecords } from './trail.js';

const { sshPrincipal } = acctz.user;
const ROWS = [sshPrincipal, authnType.requirement];

export default accountingJourney(
  'ACCTZ-X4',
  {
    title: 'Key and certificate logins',
    needs: ['acctz', 'credentialz', 'ssh'],
    requirements: ROWS,
  },
  async (context) => {
    const { dut, accounts, check } = context;
    const lab = new Lab(context);
    const username = await accounts.createBare();
    const principal = newPrincipal();
    const byKey = await skipping(check, [authnType.requirement], () => keyLoginOf(lab, username));
    const byCertificate = await skipping(check, ROWS, () => certificateLoginOf(lab, username, principal));
    if (!byKey && !byCertificate) return;

    const script = { expect: 'permitted', cli: dut.profile.cli.permitted.slice(0, 1) } as const;
    const { trails } = await judgeRecords(context, [authnType], async (activity) => {
      if (byKey) await activity.visit(() => sshSession(dut, byKey, { ...script, label: 'SSH session by key' }));
      if (!byCertificate) return;
      await activity.visit(() =>
        sshSession(dut, byCertificate, { ...script, label: 'SSH session by certificate', aliases: [principal] }),
      );
    });
    await lab.host.cancel();

    if (!byCertificate) return;
    const records = trails.slice(-1).flatMap(allRecords);
    expectSome(
      (subject) => check(sshPrincipal, subject),
      'SSH session by certificate',
      records,
      fieldIs(`"${principal}"`, ({ sessionInfo }) => `"${sessionInfo?.user?.sshPrincipal ?? ''}"`),
    );
    check(sshPrincipal).otherwiseSkip(whyNoRecords(trails, dut));
  },
);

async function keyLoginOf(lab: Lab, username: string): Promise<SshCredential> {
  const grant = await keyGrant(lab, username);
  await asSetUp(credentialz.keys.login, 'an authorized key', lab.commit(grant));
  if (await comesToAdmit(lab.dut, grant.login)) return grant.login;
  throw await whyRefused(lab, credentialz.keys.login, 'a login by key');
}

async function certificateLoginOf(lab: Lab, username: string, principal: string): Promise<SshCredential> {
  const ca = await lab.newAuthority();
  await asSetUp(credentialz.ca.login, 'a principal', lab.commit(principalsChange({ [username]: [principal] })));
  await asSetUp(credentialz.ca.login, 'a CA key', lab.applyToHost(caChange(ca)));
  const login = certificateLogin(ca, username, principal);
  if (await comesToAdmit(lab.dut, login)) return login;
  if (lab.hostLimit)
    throw new NotTried(`a certificate login is refused before finalize, which ${lab.hostLimit.message}`);
  throw await whyRefused(lab, credentialz.ca.login, 'a login by certificate');
}

async function whyRefused({ dut }: Lab, row: Requirement, subject: string): Promise<NotTried> {
  const { methods } = await dut.ssh.greeting();
  if (!methods.includes('publickey')) return new NotTried('the SSH server does not offer the publickey method');
  return new Unmet(row, { subject, expected: 'admitted', actual: 'refused' });
}
