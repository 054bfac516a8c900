import { RpcError } from '../../harness/clients/grpc/errors.js';
import { PtyRefused, type SshConnection } from '../../harness/clients/ssh/connection.js';
import type { SshCredential } from '../../harness/clients/ssh/handshake.js';
import type { Dut } from '../../harness/dut/dut.js';
import { expectRejection } from '../../harness/journey/acceptance.js';
import type { Check } from '../../harness/journey/checks.js';
import { journey } from '../../harness/journey/journey.js';
import type { Requirement } from '../../harness/journey/requirement.js';
import { NotApplicable } from '../../harness/support/errors.js';
import { DAY, formatInstant, type Instant } from '../../harness/support/time.js';
import { Option_StandardOption as StandardOption } from '../../proto/gen/gnsi/credentialz_pb.js';
import { keysChange, type ListedKey } from './account-changes.js';
import { orDeclined, requireConcluded } from './blame.js';
import { farFuture } from './keys.js';
import { keyLogin, Lab } from './lab.js';
import { comesToAdmit, expectLogin, expectRefusal } from './logins.js';
import { credentialz } from './requirements.js';
import { establish, refusedLogin, supersedeByTwoKeys } from './working-logins.js';

const { unknownRejected, from, expiryTime, noPty } = credentialz.options;

export default journey(
  'Credentialz-X6',
  { title: 'Key options', needs: ['credentialz', 'ssh'], requirements: [from, expiryTime, noPty, unknownRejected] },
  async (context) => {
    const { dut, check } = context;
    const lab = new Lab(context);
    const username = await lab.newAccount();
    const {
      next: { login: plain },
    } = await supersedeByTwoKeys(lab, await establish(lab, 'key list', username));
    const session = await dut.ssh.logIn(plain);
    const hasTerminals = await grantsPty(session);
    let control = plain;

    /** Authorizes one key for each value of the option, beside a plain one that shows the list to be in force. */
    async function authorize(id: StandardOption, ...values: string[]): Promise<SshCredential[]> {
      const plainKey = await lab.newKey();
      const keys: ListedKey[] = [];
      for (const value of values)
        keys.push({ ...(await lab.newKey()), options: [{ key: { case: 'id', value: id }, value }] });
      const answer = await orDeclined(lab.commit(keysChange({ [username]: [plainKey, ...keys] })));
      if (answer instanceof RpcError) throw new NotApplicable(`the device rejects the option: ${answer.summary}`);
      control = keyLogin(username, plainKey);
      const isInForce = await comesToAdmit(dut, control);
      requireConcluded(dut, answer, isInForce);
      if (!isInForce) throw refusedLogin(credentialz.keys.login, `a plain key beside one with ${StandardOption[id]}`);
      return keys.map((key) => keyLogin(username, key));
    }

    async function judgePair(row: Requirement, id: StandardOption, admitting: string, refusing: string): Promise<void> {
      const [good, bad] = (await lab.part([row], () => authorize(id, admitting, refusing), StandardOption[id])) ?? [];
      if (!good || !bad) return;
      await expectLogin(dut, check(row, `${StandardOption[id]} ${admitting}`), good);
      await expectRefusal(dut, check(row, `${StandardOption[id]} ${refusing}`), bad, control);
    }

    const source = session.ends.suite.host;
    const elsewhere = source.startsWith('192.0.2.') ? '198.51.100.0/24' : '192.0.2.0/24';
    await judgePair(from, StandardOption.FROM, dut.config.addressTranslation ? '0.0.0.0/0,::/0' : source, elsewhere);

    const now = await dut.clock.tryNow();
    const [ahead, past] = now === undefined ? [farFuture(), 365n * DAY] : [now + 3n * DAY, now - 3n * DAY];
    await judgePair(expiryTime, StandardOption.EXPIRY_TIME, dateOf(ahead), dateOf(past));

    for (const id of [StandardOption.NO_PTY, StandardOption.RESTRICT]) {
      const [login] = (await lab.part([noPty], () => authorize(id, ''), StandardOption[id])) ?? [];
      if (login && hasTerminals) await expectNoPty(dut, check(noPty, StandardOption[id]), login);
      else if (login) check(noPty, StandardOption[id]).skip('a key without options gets no pty either');
    }

    const innocent = await lab.newKey();
    const invented: ListedKey = {
      ...(await lab.newKey()),
      options: [{ key: { case: 'name', value: 'no-such-option' } }],
    };
    const rejection = await lab.offer(keysChange({ [username]: [innocent, invented] }));
    if (expectRejection(check(unknownRejected), rejection))
      await expectRefusal(
        dut,
        check(unknownRejected, 'the other key of the request'),
        keyLogin(username, innocent),
        control,
      );
  },
);

function dateOf(instant: Instant): string {
  return formatInstant(instant).slice(0, 10).replaceAll('-', '');
}

/** Closes the session. */
async function grantsPty(session: SshConnection): Promise<boolean> {
  const isGranted = await session.openTerminal().then(
    () => true,
    (error: unknown) => {
      if (error instanceof PtyRefused) return false;
      throw error;
    },
  );
  await session.close();
  return isGranted;
}

async function expectNoPty(dut: Dut, check: Check, login: SshCredential): Promise<void> {
  if (!(await comesToAdmit(dut, login))) return check.skip('the key is refused altogether');
  const isGranted = await grantsPty(await dut.ssh.logIn(login));
  check.holds(!isGranted, 'no pty', isGranted ? 'a pty' : 'no pty');
}
