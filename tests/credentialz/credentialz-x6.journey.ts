import { Option_StandardOption as StandardOption } from '../../proto/gen/gnsi/credentialz_pb.js';
import { orRefusal } from '../../harness/clients/grpc/errors.js';
import { PtyRefused } from '../../harness/clients/ssh/connection.js';
import type { SshCredential } from '../../harness/clients/ssh/handshake.js';
import type { Dut } from '../../harness/dut/dut.js';
import { expectRejection } from '../../harness/journey/acceptance.js';
import type { Check } from '../../harness/journey/checks.js';
import { journey } from '../../harness/journey/journey.js';
import type { Requirement } from '../../harness/journey/requirement.js';
import { DAY, formatInstant } from '../../harness/support/time.js';
import { keysChange, type ListedKey } from './account-changes.js';
import { keyLogin, Lab } from './lab.js';
import { comesToAdmit, expectLogin, expectRefusal } from './logins.js';
import { credentialz } from './requirements.js';

const { unknownRejected, from, expiryTime, noPty } = credentialz.options;

export default journey(
  'Credentialz-X6',
  { title: 'Key options', needs: ['credentialz', 'ssh'], requirements: [from, expiryTime, noPty, unknownRejected] },
  async (context) => {
    const { dut, accounts, check } = context;
    const lab = new Lab(context);
    const username = await accounts.createBare();
    const plainKey = await lab.newKey();
    const control = keyLogin(username, plainKey);
    await lab.commit(keysChange({ [username]: [plainKey] }));
    const session = await dut.ssh.logIn(control);
    await session.openTerminal();
    await session.close();

    /** Authorizes one key for each value of the option. Resolves to their logins, or to none if the device rejects it. */
    async function authorize(row: Requirement, id: StandardOption, ...values: string[]): Promise<SshCredential[]> {
      const keys: ListedKey[] = [];
      for (const value of values)
        keys.push({ ...(await lab.newKey()), options: [{ key: { case: 'id', value: id }, value }] });
      const rejection = await orRefusal(lab.commit(keysChange({ [username]: [plainKey, ...keys] })));
      if (rejection) check(row, StandardOption[id]).skip(`the device rejects the option: ${rejection.summary}`);
      return rejection ? [] : keys.map((key) => keyLogin(username, key));
    }

    async function judgePair(row: Requirement, id: StandardOption, admitting: string, refusing: string): Promise<void> {
      const [good, bad] = await authorize(row, id, admitting, refusing);
      if (!good || !bad) return;
      await expectLogin(dut, check(row, `${StandardOption[id]} ${admitting}`), good);
      await expectRefusal(dut, check(row, `${StandardOption[id]} ${refusing}`), bad, good);
    }

    const source = session.ends.suite.host;
    const elsewhere = source.startsWith('192.0.2.') ? '198.51.100.0/24' : '192.0.2.0/24';
    await judgePair(from, StandardOption.FROM, dut.config.addressTranslation ? '0.0.0.0/0,::/0' : source, elsewhere);

    const now = await dut.clock.now();
    const date = (days: bigint): string =>
      formatInstant(now + days * DAY)
        .slice(0, 10)
        .replaceAll('-', '');
    await judgePair(expiryTime, StandardOption.EXPIRY_TIME, date(3n), date(-3n));

    for (const id of [StandardOption.NO_PTY, StandardOption.RESTRICT]) {
      for (const login of await authorize(noPty, id, ''))
        await expectNoPty(dut, check(noPty, StandardOption[id]), login);
    }

    const innocent = await lab.newKey();
    const invented: ListedKey = {
      ...(await lab.newKey()),
      options: [{ key: { case: 'name', value: 'no-such-option' } }],
    };
    const rejection = await lab.offer(keysChange({ [username]: [plainKey, innocent, invented] }));
    if (expectRejection(check(unknownRejected), rejection)) {
      await expectRefusal(
        dut,
        check(unknownRejected, 'the other key of the request'),
        keyLogin(username, innocent),
        control,
      );
    }
  },
);

async function expectNoPty(dut: Dut, check: Check, login: SshCredential): Promise<void> {
  if (!(await comesToAdmit(dut, login))) return check.skip('the key is refused altogether');
  const session = await dut.ssh.logIn(login);
  const isGranted = await session.openTerminal().then(
    () => true,
    (error: unknown) => {
      if (error instanceof PtyRefused) return false;
      throw error;
    },
  );
  await session.close();
  check.holds(!isGranted, 'no pty', isGranted ? 'a pty' : 'no pty');
}
