// credentialz takes its options and certificates from OpenSSH, so each line of their tables has to hold there.
import { expect, test } from 'vitest';
import type { SshCredential } from '../../harness/clients/ssh/handshake.js';
import { signCertificate } from '../../harness/pki/ssh-certificates.js';
import { SshKeyPair } from '../../harness/pki/ssh-keys.js';
import { DAY, SECOND } from '../../harness/support/time.js';
import { certificateCases, nearTimes } from '../credentialz/cases/certificate-cases.js';
import { authorityCases } from '../credentialz/options/authority-cases.js';
import { Effects, LISTEN_PORT } from '../credentialz/options/effects.js';
import { expiryCases, fromCases, severalCases } from '../credentialz/options/login-cases.js';
import { nameOf, onWire, type OptionCase } from '../credentialz/options/option-case.js';
import {
  commandCase,
  NO_FORWARDING_CASES,
  permitListenCases,
  permitOpenCases,
  RESTRICT_CASES,
} from '../credentialz/options/privilege-cases.js';
import { loginWith } from '../credentialz/tools/certificate-logins.js';
import { Authority } from '../credentialz/tools/keys.js';
import { sshDoor } from '../credentialz/tools/login-table.js';
import { fateOf } from '../credentialz/tools/logins.js';
import { handleOn } from '../support/device.js';
import { startSshd } from '../support/openssh.js';
import { describeWith, PEERS } from '../support/peers.js';
import { Workspace } from '../support/workspace.js';

const NOW = (BigInt(Date.now()) * SECOND) / 1000n;
const COMMANDS = { forced: 'echo forced', asked: 'echo asked' };
const WHEREABOUTS = { source: '127.0.0.1', elsewhere: '192.0.2.0/24', now: NOW };

const newPair = () => SshKeyPair.generate('ed25519');
const asCa = (pair: SshKeyPair) => new Authority({ pair, encoding: 'whole line' }, NOW);

async function sshdWith(workspace: Workspace, settings: string[]) {
  const { host, port, hostKey, username } = await startSshd(workspace, settings);
  const profile = { cli: { permitted: Object.values(COMMANDS) } };
  return { dut: handleOn({ host, ssh: { port, hostKeys: [hostKey.line] }, profile }), port, username };
}

function lineOf({ options }: OptionCase, key: SshKeyPair): string {
  const words = onWire(options, 'name').map(
    ({ key: name, value }) => `${String(name?.value)}${value ? `="${value}"` : ''}`,
  );
  return `${words.join()} ${key.line}`;
}

describeWith([PEERS.sshd], "our tables against OpenSSH's server", () => {
  test('each case of options has the effect that the table says', async () => {
    const workspace = new Workspace();
    const { dut, port, username } = await sshdWith(workspace, [`AuthorizedKeysFile ${workspace.write('keys', '')}`]);
    const cases = [
      ...[fromCases, expiryCases, severalCases].flatMap((table) => table(WHEREABOUTS)),
      ...RESTRICT_CASES,
      ...NO_FORWARDING_CASES,
      commandCase(COMMANDS.forced),
      ...permitOpenCases(port),
      ...permitListenCases(LISTEN_PORT),
      // This server has one account.
      ...authorityCases({ ...WHEREABOUTS, commands: COMMANDS, neighbour: '' }).filter(
        ({ certificate }) => certificate?.username === undefined,
      ),
    ];
    const plain = { username, key: await newPair() };
    const listed = await Promise.all(cases.map(async (each) => ({ each, key: await newPair() })));
    workspace.write('keys', [plain.key.line, ...listed.map(({ each, key }) => lineOf(each, key)), ''].join('\n'));

    const effects = await Effects.learn(dut, plain, { commands: true });
    expect(effects.unrestricted).toMatchObject({
      pty: true,
      'local forwarding': true,
      'remote forwarding': true,
      'agent forwarding': true,
    });
    for (const { each, key } of listed) {
      const fields = { ...asCa(key).userFields(plain.key.blob, [username]), ...each.certificate?.fields };
      const login: SshCredential = each.certificate
        ? { ...plain, certificate: signCertificate(key, fields) }
        : { username, key };
      const { expected, actual } = await effects.look(login, each.effect, plain);
      expect.soft(actual, nameOf(each)).toBe(expected);
    }
  });

  test('each certificate meets the fate that the table says', async () => {
    const [workspace, ca] = [new Workspace(), asCa(await newPair())];
    const { dut, username } = await sshdWith(workspace, [
      `TrustedUserCAKeys ${workspace.write('ca.pub', ca.key.pair.line)}`,
      `AuthorizedPrincipalsFile ${workspace.write('principals', 'listed\n')}`,
    ]);
    const holder = { username, principal: 'listed', key: await newPair(), stranger: await newPair() };
    const times = { past: (NOW - DAY) / SECOND, future: (NOW + DAY) / SECOND };
    const facts = { ...WHEREABOUTS, ...times, account: username, principal: holder.principal, neighbours: 'other' };
    const door = sshDoor(dut, loginWith(ca, holder));
    for (const each of [...certificateCases(facts), ...nearTimes(NOW / SECOND).cases]) {
      const isAdmitted = await door(loginWith(ca, holder, each));
      expect.soft(isAdmitted !== undefined && fateOf(isAdmitted), each.name).toBe(each.due);
    }
  });
});
