import { dial } from '../clients/common/network.js';
import type { SshConnection } from '../clients/ssh/connection.js';
import type { SshCredential } from '../clients/ssh/handshake.js';
import { LoginRefused } from '../clients/ssh/login-refused.js';
import { CliSession, outcomeOf } from '../clients/terminal/cli.js';
import { learntPromptOf } from '../clients/terminal/learnt-prompt.js';
import type { Dut } from '../dut/dut.js';
import { missingServices } from '../dut/services.js';
import type { Service } from '../platforms/schema.js';
import { addressText } from '../support/address.js';
import { note, ok, problem, type Diagnosis } from './diagnosis.js';

/** Without `logsIn` no password is sent: one that gRPC has refused would only count towards a lockout. */
export async function examineSsh(dut: Dut, logsIn: boolean): Promise<Diagnosis[]> {
  const { ssh, sshLogin: login, accounts } = dut.config;
  const { methods } = await dut.ssh.greeting();
  // A limit on new connections shows only where several follow each other.
  for (let count = 0; count < 2; count++) await dut.ssh.greeting();
  const trust = ssh.verifyHostKey ? 'a trusted' : 'an unverified';
  const server = ok('SSH', `${addressText(ssh)} has ${trust} host key, and offers ${methods.join(', ')}`);
  const hasKey = login !== undefined && !('password' in login);
  const takesPasswords = methods.includes('password') || methods.includes('keyboard-interactive');
  const diagnoses = [server];
  if (!takesPasswords)
    diagnoses.push((hasKey ? note : problem)('SSH', 'takes no passwords, which test accounts need', 'ssh'));
  if (login && (hasKey || (logsIn && takesPasswords))) diagnoses.push(await examineCli(dut, login));
  if (!takesPasswords) return diagnoses;
  for (const [kind, { username, password }] of Object.entries(accounts)) {
    const attempt = await dut.ssh.tryLogIn({ username, password });
    if (attempt instanceof LoginRefused)
      diagnoses.push(problem('accounts', `${attempt.message}. Check accounts in the testbed`));
    else {
      if (kind === 'restricted') diagnoses.push(...(await examineRoles(dut, attempt)));
      await attempt.close();
    }
  }
  return diagnoses;
}

/** Types what a run would type as the restricted account. */
async function examineRoles({ profile: { cli } }: Dut, connection: SshConnection): Promise<Diagnosis[]> {
  const [line] = cli.denied;
  if (line === undefined || !cli.denial) return [];
  const session = new CliSession(await connection.openTerminal(), cli);
  await session.start();
  const outcome = outcomeOf(await session.run(line), cli);
  await session.exit();
  if (outcome === 'denied') return [ok('roles', `deny "${line}" to the restricted account`)];
  const text = `do not deny "${line}" to the restricted account, so denials are skipped`;
  return [note('roles', text, outcome === 'ran' ? 'roles' : undefined)];
}

/** The set-up commands last only for the session. */
async function examineCli(dut: Dut, login: SshCredential): Promise<Diagnosis> {
  const { cli } = dut.profile;
  const connection = await dut.ssh.tryLogIn(login);
  if (connection instanceof LoginRefused)
    return problem(
      'CLI',
      `${connection.message}. Check the username and ${'password' in login ? 'password' : 'key'} in the testbed`,
    );
  try {
    const session = new CliSession(await connection.openTerminal(), cli);
    await session.start();
    for (const line of [...cli.setUp, ...cli.permitted]) {
      if (outcomeOf(await session.run(line), cli) !== 'ran')
        return problem('CLI', `refuses "${line}". Correct profile.cli in the testbed`);
    }
    await session.exit();
    return learntPromptOf(dut).pattern === undefined
      ? ok('CLI', "shows the profile's prompt, and takes its commands")
      : note('CLI', "takes the profile's commands, but shows another prompt than profile.cli.prompt");
  } finally {
    await connection.close();
  }
}

const YANG_MODULES = [
  'ietf-keystore',
  'ietf-truststore',
  'ietf-ssh-common',
  'ietf-netconf-server',
  'ietf-6tisch-symmetric-keying',
  'ietf-sampled-streaming',
];

/** Adds NETCONF to `missing` if the testbed leaves it out. */
export async function examineNetconf(dut: Dut, missing: Service[], logsIn: boolean): Promise<Diagnosis[]> {
  missing.push(...(await missingServices(dut, ['netconf'])));
  const { netconf, sampling } = dut.config;
  if (!netconf) return [note('NETCONF', 'is not in the testbed, so what needs it is skipped')];
  if (!logsIn) return [];
  const { modules } = await dut.netconf.admin();
  const absent = YANG_MODULES.filter((name) => !modules.has(name));
  const notes = [
    absent.length > 0 && `does not announce ${absent.join(', ')}, whose journeys are skipped`,
    !netconf.testEndpoint && 'has no port for a test endpoint (netconf.testEndpoint), so SSH-1 to SSH-3 are skipped',
    !sampling && 'has no address for samples (sampling), so no sampler is made',
  ];
  return [
    ok('NETCONF', `${addressText(netconf)} announces ${modules.size} modules`),
    ...notes.flatMap((text) => (text ? note('NETCONF', text) : [])),
  ];
}

/** Nothing is typed: somebody else may be logged in there. */
export async function examinePort(dut: Dut, topic: 'console' | 'https'): Promise<Diagnosis[]> {
  const endpoint = dut.config[topic];
  if (!endpoint) return [note(topic, 'is not in the testbed, so what needs it is skipped')];
  (await dial(topic, endpoint, dut)).destroy();
  return [ok(topic, `${addressText(endpoint)} takes connections`)];
}
