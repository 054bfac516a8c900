import { asSetUp, NotTried, restingOn, skipping, type Check } from '../../harness/kit/journey.js';
import { credentialz } from '../credentialz/requirements.js';
import type { PrincipalGrant } from '../credentialz/tools/grants.js';
import { caChange } from '../credentialz/tools/host-changes.js';
import { Lab } from '../credentialz/tools/lab.js';
import { comesToAdmit } from '../credentialz/tools/logins.js';
import { establishCertificate } from '../credentialz/tools/working-certificates.js';
import { establish } from '../credentialz/tools/working-logins.js';
import { acctz } from './requirements.js';
import { whyNoRecords } from './rules/absence.js';
import { commandRecorded } from './rules/command.js';
import { expectAll, expectSome, fieldIs, requirementsOf, type Expectation } from './rules/rule.js';
import { LOGIN_RULES } from './rules/sets.js';
import { authnType } from './rules/user.js';
import { sshSession } from './tools/command-sessions.js';
import { judgeRecords } from './tools/observe.js';
import { accountingJourney } from './tools/service.js';
import { actionRecords, allRecords } from './tools/trail.js';

const { sshPrincipal, commandPrincipal } = acctz.user;
const RULES = [...LOGIN_RULES, commandRecorded];
const PRINCIPAL_ROWS = [sshPrincipal, commandPrincipal];
const ROWS = [...PRINCIPAL_ROWS, ...requirementsOf(RULES)];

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
    const byKey = (await skipping(check, [authnType.requirement], () => establish(lab, 'key list', username)))?.login;
    const { login: byCertificate, principal = '' } =
      (await skipping(check, [...PRINCIPAL_ROWS, authnType.requirement], () => trustedCertificate(lab, username))) ??
      {};
    if (!byKey && !byCertificate) throw new NotTried('neither a key nor a certificate logs in');

    const script = { expect: 'permitted', cli: dut.profile.cli.permitted.slice(0, 1) } as const;
    const { trails } = await judgeRecords(context, RULES, async (activity) => {
      if (byCertificate)
        await activity.visit(() =>
          sshSession(dut, byCertificate, { ...script, label: 'SSH session by certificate', aliases: [principal] }),
        );
      if (byKey) await activity.visit(() => sshSession(dut, byKey, { ...script, label: 'SSH session by key' }));
    });
    await lab.endHostChanges(sshPrincipal);

    if (!byCertificate) return;
    const [certified = [], plain = []] = trails.map(allRecords);
    const judge = (subject?: string): Check => check(sshPrincipal, subject);
    const principalIs = (name: string): Expectation =>
      fieldIs(`"${name}"`, ({ sessionInfo }) => `"${sessionInfo?.user?.sshPrincipal ?? ''}"`);
    expectSome(judge, 'SSH session by certificate', certified, principalIs(principal));
    if (certified.length > 0) expectAll(judge, 'SSH session by key', plain, principalIs(''));

    const commands = trails.slice(0, 1).flatMap(actionRecords);
    if (certified.length > 0 && !certified.some((record) => principalIs(principal).holds(record)))
      check(commandPrincipal).skip(restingOn(sshPrincipal, 'no record has the principal'));
    else expectSome((subject) => check(commandPrincipal, subject), 'a command', commands, principalIs(principal));
    for (const row of PRINCIPAL_ROWS) check(row).otherwiseSkip(whyNoRecords(trails, dut));
  },
);

/** Without `host-keys` its CA is trusted only while the rotation stays open. */
async function trustedCertificate(lab: Lab, username: string): Promise<PrincipalGrant> {
  const { ca, grant } = await establishCertificate(lab, username);
  if (!lab.hostLimit) return grant;
  await asSetUp(credentialz.ca.login, 'a CA key', lab.applyToHost(caChange(ca)));
  if (await comesToAdmit(lab.dut, grant.login)) return grant;
  throw new NotTried(`a certificate login is refused before finalize, which ${lab.hostLimit.message}`);
}
