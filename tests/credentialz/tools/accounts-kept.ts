// What a commit for one account has to leave as it was.
import type { Dut } from '../../../harness/kit/device.js';
import { restingOn } from '../../../harness/kit/journey.js';
import { LoginRefused, outcomeOf, type SshCredential } from '../../../harness/kit/ssh.js';
import { sight } from '../../common/leaves.js';
import { judgeTable } from '../../common/table.js';
import { credentialz } from '../requirements.js';
import { userPath } from './account-changes.js';
import { leafProbes, type Probe } from './probes.js';
import { PLACES, type Placed, type Roster } from './roster.js';

const { otherKindsKept, othersKept } = credentialz.rotate;

/** Each kind in turn gets a new value for the middle account. Resolves to whether the others were spared, and mends them if not. */
export async function judgeAccountsKept(roster: Roster): Promise<boolean> {
  const { check } = roster.lab;
  const ofMiddle = (): Placed[] => roster.held.filter(({ place }) => place === 'middle');
  const judgeKinds = async (title: string, grants: Placed[]): Promise<void> => {
    if (roster.kinds.length < 2) return check(otherKindsKept).otherwiseSkip('only one kind of credential works');
    if (!judgeTable(check, otherKindsKept, title, await roster.survey(roster.logins(grants))))
      throw restingOn(otherKindsKept, 'an account cannot hold credentials of several kinds');
  };

  let areKept = true;
  for (const kind of roster.kinds) {
    const title = `after a ${kind} for the middle account`;
    const siblings = ofMiddle().filter((grant) => grant.kind !== kind);
    const neighbours = roster.held.filter((grant) => grant.kind === kind && grant.place !== 'middle');
    const leaves = await roster.leaves([...siblings, ...neighbours]);
    await roster.replace(await roster.issueOne(kind, 'middle'));
    await judgeKinds(title, siblings);
    const cells = await roster.survey([...roster.logins(neighbours), ...leaves]);
    if (judgeTable(check, othersKept, title, cells)) continue;
    roster.forgetLeaves(restingOn(othersKept, 'a commit reaches what it does not name'));
    areKept = false;
    await roster.fill(PLACES);
  }
  return areKept;
}

/** On the account with the fewest rights that the profile can make. */
export async function judgeRightsKept(roster: Roster): Promise<void> {
  const { dut, accounts, check } = roster.lab;
  const isRestricted = Boolean(dut.profile.accounts.restricted);
  const username = await accounts.createBare(isRestricted ? 'restricted' : 'admin');
  roster.seat('watched', username);
  const roles = [
    await sight(dut, `${userPath(username)}/config/role`),
    await sight(dut, `${userPath(username)}/state/role`),
  ];
  const leaves = leafProbes(
    dut,
    'the account',
    roles.filter(({ value }) => value !== undefined),
  );

  const commands: Probe[] = [];
  for (const kind of roster.kinds) {
    const grant = await roster.issueOne(kind, 'watched');
    await roster.commitAndSee(grant);
    const look = isRestricted ? commandLook(dut, grant.login) : undefined;
    if (!look) continue;
    // No login is possible before the first credential, so that one sets the standard.
    const expected = commands[0]?.expected ?? (await roster.trusting(look));
    commands.push({ name: `a forbidden command, after a login by its ${grant.kind}`, expected, look });
  }
  const cells = await roster.survey([...leaves, ...(commands.length > 1 ? commands : [])]);
  if (cells.length > 0) judgeTable(check, othersKept, "an account's rights, after a commit of each kind", cells);
  else check(othersKept, "an account's rights").doesNotApply('neither a role leaf nor a forbidden command shows them');
}

/** Undefined unless the profile has a command that the restricted account may not run, and a way to run it. */
function commandLook(dut: Dut, login: SshCredential): Probe['look'] | undefined {
  const { cli, accounting } = dut.profile;
  const [command] = cli.denied;
  if (!command || !cli.denial || !accounting.exec) return undefined;
  return async () => {
    const connection = await dut.ssh.tryLogIn(login);
    if (connection instanceof LoginRefused) return 'the login is refused';
    const { output } = await connection.exec(command);
    await connection.close();
    return outcomeOf(output, cli);
  };
}
