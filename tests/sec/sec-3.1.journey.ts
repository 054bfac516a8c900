import { CALLS } from '../../harness/kit/grpc.js';
import {
  journey,
  NotApplicable,
  orSkip,
  Skip,
  type JourneyContext,
  type Requirement,
} from '../../harness/kit/journey.js';
import { ACCOUNT_DENIED, NO_TEST_ACCOUNT } from '../acctz/tools/users.js';
import { duplicateProfileCall, EVERY_RPC, INVALID_REBOOT } from '../common/every-rpc.js';
import { testerNames } from '../common/tester.js';
import { sec } from './requirements.js';
import { ShutOut } from './tools/attempts.js';
import { spareDoor, testbedDoors, type Door } from './tools/doors.js';
import { nearMisses, NO_METADATA, plainlyWrong, type Login, type Material } from './tools/login-cases.js';
import { LoginTables } from './tools/login-tables.js';
import { judgeRefusedSets } from './tools/refused-set.js';
import { waysIn, type WayIn } from './tools/ways-in.js';

const { wrongPassword, noPassword, besideCertificate } = sec.authn;
const SUBSCRIBE = '/gnmi.gNMI/Subscribe';

export default journey(
  'SEC-3.1',
  {
    title: 'Authentication',
    needs: ['grpc'],
    // A device may lock this machine's address for its bad logins.
    runs: 'last',
    requirements: [wrongPassword, noPassword, besideCertificate],
  },
  async (context) => {
    const { dut, accounts, check } = context;
    const addProfile = dut.profile.lacks.includes('certz') ? undefined : await orSkip(duplicateProfileCall(context));
    const calls = addProfile && !(addProfile instanceof Skip) ? [...EVERY_RPC, addProfile] : EVERY_RPC;
    const material = {
      account: await testAccount(context),
      unknownName: await accounts.unusedName(),
      unrelatedPassword: accounts.newPassword(),
    };

    for (const door of testbedDoors(dut, calls))
      await unlessSkipped(context, [wrongPassword, noPassword], judgeDoor(context, door, material));

    const spare = addProfile ? await orSkip(spareDoor(context, calls)) : new NotApplicable('there is no spare server');
    if (spare instanceof Skip) check(besideCertificate).otherwiseSkip(spare);
    else await unlessSkipped(context, [besideCertificate], judgeDoor(context, spare, material, 'spare'));

    check(wrongPassword).otherwiseSkip(new NotApplicable('on each server a client certificate alone logs in'));
    check(noPassword).otherwiseSkip(new NotApplicable('on each server a client certificate may log in'));
    check(besideCertificate).otherwiseSkip(new NotApplicable('on no server does a client certificate alone log in'));
  },
);

/** A throwaway one if possible, since an account that the testbed names would stay locked. */
async function testAccount({ dut, accounts }: JourneyContext): Promise<Login | undefined> {
  const made = await orSkip(accounts.create());
  const account = made instanceof Skip ? dut.config.accounts.admin : made;
  const isOwn = [...testerNames(dut), dut.config.login?.username].includes(account?.username);
  return account && !isOwn ? { username: account.username, password: account.password } : undefined;
}

async function judgeDoor(
  context: JourneyContext,
  door: Door,
  given: Omit<Material, 'othersPassword'>,
  kind?: 'spare',
): Promise<void> {
  const { dut, check } = context;
  const missed = dut.memory.keep(LoginTables, () => new Set<Requirement>());
  for (const [index, way] of (await waysIn(dut, door, given.account)).entries()) {
    const material = { ...given, account: way.account, othersPassword: door.login?.password };
    const plain = [plainlyWrong(material), NO_METADATA];
    const { sample } = way.attempts;
    // Streams often have an interceptor of their own. The other tables are walked once for each server, to spare logins.
    const isFirst = index === 0;
    const streams = isFirst && !kind ? door.calls.filter(({ rpc }) => rpc === SUBSCRIBE) : [];
    const tables = new LoginTables(way);
    try {
      await tables.walk(isFirst ? [...new Set([sample, ...door.calls])] : [sample], plain);
      await tables.walk([sample, ...streams], nearMisses(material));
      if (isFirst && door.calls.includes(INVALID_REBOOT)) await tables.tryReboot(plain);
    } finally {
      tables.judge(check, missed);
    }
    const rows = plain.flatMap((login) => way.rowOf(login) ?? []);
    if (isFirst && !kind && door.calls.includes(CALLS.gnmiSet) && !dut.gnmi.dialect.lack)
      await unlessSkipped(context, rows, judgeRefusedSets(context, way, plain));
    await way.attempts.control();
    noteLackOfAccount(context, way, material);
  }
}

function noteLackOfAccount({ check }: JourneyContext, way: WayIn, material: Material): void {
  const row = way.rowOf(plainlyWrong(material));
  if (row && !way.account)
    check(row, `${way.label}: a wrong password for an account`).skip(
      way.isAccountDenied ? ACCOUNT_DENIED : NO_TEST_ACCOUNT,
    );
}

/** Like `skipping`, but a lockout ends the journey. */
async function unlessSkipped(
  { check }: JourneyContext,
  rows: readonly Requirement[],
  part: Promise<void>,
): Promise<void> {
  const skip = await orSkip(part);
  if (skip instanceof ShutOut) throw skip;
  if (skip) for (const row of rows) check(row).skip(skip);
}
