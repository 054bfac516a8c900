import { journey } from '../../harness/journey/journey.js';
import { NotTried } from '../../harness/support/errors.js';
import { principalsChange } from '../credentialz/account-changes.js';
import { keyGrant, newPrincipal } from '../credentialz/grants.js';
import { caChange } from '../credentialz/host-changes.js';
import { certificateLogin, Lab } from '../credentialz/lab.js';
import { comesToAdmit } from '../credentialz/logins.js';
import { sshSession } from './command-sessions.js';
import { judgeRecords } from './observe.js';
import { acctz } from './requirements.js';
import { expectSome, fieldIs, NO_RECORDS } from './rules/rule.js';
import { authnType } from './rules/user.js';
import { allRecords } from './tie.js';

const { sshPrincipal } = acctz.user;

export default journey(
  'ACCTZ-X4',
  {
    title: 'Key and certificate logins',
    needs: ['acctz', 'credentialz', 'ssh'],
    requirements: [sshPrincipal, authnType.requirement],
  },
  async (context) => {
    const { dut, accounts, check } = context;
    const lab = new Lab(context);
    const username = await accounts.createBare();
    const [key, ca, principal] = [await keyGrant(lab, username), await lab.newAuthority(), newPrincipal()];
    await lab.commit(key);
    await lab.commit(principalsChange({ [username]: [principal] }));
    await lab.applyToHost(caChange(ca));
    const certificate = certificateLogin(ca, username, principal);
    if (!(await comesToAdmit(dut, certificate)))
      throw new NotTried(
        `a certificate login is refused${lab.hostLimit ? ` before finalize, which ${lab.hostLimit}` : ''}`,
      );

    const script = { expect: 'permitted', cli: dut.profile.cli.permitted.slice(0, 1) } as const;
    const { trails } = await judgeRecords(context, [authnType], async (activity) => {
      await activity.visit(() => sshSession(dut, key.login, { ...script, label: 'SSH session by key' }));
      await activity.visit(() =>
        sshSession(dut, certificate, { ...script, label: 'SSH session by certificate', aliases: [principal] }),
      );
    });
    await lab.host.cancel();

    const records = trails.slice(1).flatMap(allRecords);
    expectSome(
      (subject) => check(sshPrincipal, subject),
      'SSH session by certificate',
      records,
      fieldIs(`"${principal}"`, ({ sessionInfo }) => `"${sessionInfo?.user?.sshPrincipal ?? ''}"`),
    );
    check(sshPrincipal).otherwiseSkip(NO_RECORDS);
  },
);
