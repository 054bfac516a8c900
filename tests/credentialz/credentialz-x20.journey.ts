import { RpcError } from '../../harness/kit/grpc.js';
import { journey, restingOn } from '../../harness/kit/journey.js';
import { fingerprint, type SshCredential } from '../../harness/kit/ssh.js';
import { credentialz } from './requirements.js';
import { keysChange, type ListedKey } from './tools/account-changes.js';
import { accepted, orDeclined } from './tools/blame.js';
import { Authority, type Key } from './tools/keys.js';
import { keyLogin, Lab } from './tools/lab.js';
import { judgeLogins, sshDoor, type LoginCase } from './tools/login-table.js';
import { admits, comesToAdmit, expectLogin } from './tools/logins.js';
import { refusedLogin, requireWorking } from './tools/working-logins.js';

const { login: works, unlistedRefused, replace } = credentialz.keys;

const refused = (name: string, login: SshCredential): LoginCase => ({
  row: unlistedRefused,
  name,
  login,
  due: 'refused',
});

export default journey(
  'Credentialz-X20',
  {
    title: 'Keys that are almost right',
    needs: ['credentialz', 'ssh'],
    requirements: [works, unlistedRefused, replace],
  },
  async (context) => {
    const { dut, accounts, check } = context;
    const lab = new Lab(context);
    await requireWorking(lab, 'key list');
    const [owner, neighbour, keyless] = [await lab.newAccount(), await lab.newAccount(), await lab.newAccount()];
    const [first, middle, last] = [await lab.newKey(), await lab.newKey(), await lab.newKey()];
    const [neighbours, stranger] = [await lab.newKey(), await lab.newKey()];

    const control = keyLogin(neighbour, neighbours);
    await accepted(works, 'a key list', lab.commit(keysChange({ [neighbour]: [neighbours] })));
    if (!(await comesToAdmit(dut, control))) throw refusedLogin(works, 'a committed key list');
    await accepted(works, 'a list of three keys', lab.commit(keysChange({ [owner]: [first, middle, last] })));
    const listed = Object.entries({ first, middle, last }).map(([place, key]): LoginCase => ({
      row: works,
      name: `the ${place} key`,
      login: keyLogin(owner, key),
      due: 'admitted',
    }));
    const areAdmitted = await judgeLogins(lab, 'a list of three', sshDoor(dut, control), listed);

    const ordinaryKeyAsCa = new Authority(neighbours, await dut.clock.tryNow());
    const areRefused = await judgeLogins(lab, 'near misses', sshDoor(dut, control), [
      refused('another key of the same type', keyLogin(neighbour, stranger)),
      refused("a later account's key, for an earlier account", keyLogin(neighbour, first)),
      refused("an earlier account's key, for a later account", keyLogin(owner, neighbours)),
      refused("another account's key, for an account without keys", keyLogin(keyless, neighbours)),
      refused("an account's key, for an unknown name", keyLogin(await accounts.unusedName(), neighbours)),
      refused('the right public key with the signature of another', {
        username: neighbour,
        key: neighbours.pair,
        signer: stranger.pair,
      }),
      refused('a certificate signed by an authorized key that is no CA', {
        username: neighbour,
        key: stranger.pair,
        certificate: ordinaryKeyAsCa.certify('user', stranger.pair.blob, neighbour),
      }),
    ]);
    if (areRefused) await judgeOwnAccount(lab, neighbours, stranger);
    if (areRefused) await lab.part([works, unlistedRefused], () => judgeOddEntries(lab, stranger), 'odd entries');

    if (!areAdmitted) return check(replace).skip(restingOn(works, 'not each key of a list works'));
    const newcomer = await lab.newKey();
    await accepted(
      replace,
      'a list that keeps one key of three',
      lab.commit(keysChange({ [owner]: [newcomer, middle] })),
    );
    if (!(await expectLogin(dut, check(replace, 'the new key of a list'), keyLogin(owner, newcomer)))) return;
    await judgeLogins(lab, 'a list that keeps one key of three', sshDoor(dut, keyLogin(owner, newcomer)), [
      { row: replace, name: 'the first key, which is dropped', login: keyLogin(owner, first), due: 'withdrawn' },
      { row: replace, name: 'the middle key, which is kept', login: keyLogin(owner, middle), due: 'admitted' },
      { row: replace, name: 'the last key, which is dropped', login: keyLogin(owner, last), due: 'withdrawn' },
    ]);
  },
);

/**
 * No credential is ever sent for the testbed's own account. It is only asked whether a key would do, as any client
 * with an agent asks. A server may say yes to every key, so a yes counts only beside a no.
 */
async function judgeOwnAccount({ dut, check }: Lab, authorized: Key, stranger: Key): Promise<void> {
  const username = dut.config.grpc.gnsi.login?.username;
  if (username === undefined) return;
  const wouldDo = ({ pair }: Key): Promise<boolean> => admits(dut, { username, askAbout: pair });
  const row = check(unlistedRefused, "a test account's key, in an unsigned query for the testbed's own account");
  if (!(await wouldDo(authorized))) row.holds(true, 'not acceptable', 'not acceptable');
  else if (await wouldDo(stranger)) row.doesNotApply('the server calls any key acceptable until it is signed');
  else row.holds(false, 'not acceptable', `acceptable: ${username} with the key ${fingerprint(authorized.pair.blob)}`);
}

/** A device may reject each of these lists. */
async function judgeOddEntries(lab: Lab, stranger: Key): Promise<void> {
  const lists: Record<string, (key: Key) => ListedKey[]> = {
    'a description with spaces and quotes': (key) => [{ ...key, description: 'test "key" of user@example.com' }],
    'a description whose second line is another key': (key) => [{ ...key, description: `test\n${stranger.pair.line}` }],
  };
  if (stranger.pair.kind === 'ed25519')
    lists['a key that is one bit off another'] = (key) => [key, oneBitOff(stranger)];

  for (const [title, list] of Object.entries(lists)) {
    const [username, key] = [await lab.newAccount(), await lab.newKey()];
    const answer = await orDeclined(lab.commit(keysChange({ [username]: list(key) })));
    const login = keyLogin(username, key);
    if (answer instanceof RpcError) lab.check(works, title).doesNotApply(`the device rejects it: ${answer.summary}`);
    else if (await expectLogin(lab.dut, lab.check(works, title), login))
      await judgeLogins(lab, title, sshDoor(lab.dut, login), [refused('that other key', keyLogin(username, stranger))]);
  }
}

/** The top bit of the last byte of an Ed25519 key is a sign, so this is a valid public key too. Nobody holds it. */
function oneBitOff(key: Key): Key {
  const blob = Buffer.from(key.pair.blob);
  blob.writeUInt8(blob.readUInt8(blob.length - 1) ^ 0x80, blob.length - 1);
  return { ...key, pair: Object.create(key.pair, { blob: { value: blob } }) as Key['pair'] };
}
