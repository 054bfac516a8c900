// Each way in that takes an account's password.
import type { Dut } from '../../../harness/kit/device.js';
import { CALLS, GrpcConnection, refusalOfCall } from '../../../harness/kit/grpc.js';
import { ConnectionError } from '../../../harness/kit/journey.js';
import { atConsole } from '../../../harness/kit/ssh.js';
import type { ConsoleLogin } from './console-logins.js';
import type { Lab } from './lab.js';
import { sshDoor, type Door } from './login-table.js';

export interface PasswordWay {
  /** Such as "on the console". */
  name: string;
  kind: 'ssh' | 'console' | 'grpc';
  /** Whether it asks for a password, and takes the right one. */
  answer: 'admitted' | 'refused';
  beside: (control: ConsoleLogin) => Door<ConsoleLogin>;
}

/** Those that ask for a password. `working` is known to log in over SSH. */
export async function sshWays(dut: Dut, working: ConsoleLogin): Promise<PasswordWay[]> {
  const { methods } = await dut.ssh.greeting();
  const ways: PasswordWay[] = [];
  for (const method of ['password', 'keyboard-interactive'] as const) {
    if (!methods.includes(method)) continue;
    const { isAdmitted, wasSubmitted } = await dut.ssh.tryBeside({ ...working, method }, working);
    const beside: PasswordWay['beside'] = (control) => (login) => sshDoor(dut, control)({ ...login, method });
    if (wasSubmitted)
      ways.push({ name: `by the ${method} method`, kind: 'ssh', answer: isAdmitted ? 'admitted' : 'refused', beside });
  }
  return ways;
}

export async function consoleWays({ dut, context }: Lab, working: ConsoleLogin): Promise<PasswordWay[]> {
  if (!dut.config.console) return [];
  const admits = (login: ConsoleLogin): Promise<boolean> => atConsole(context, login);
  const answer = (await dut.ssh.retry(() => admits(working), Boolean)) ? 'admitted' : 'refused';
  return [{ name: 'on the console', kind: 'console', answer, beside: doorOf(admits) }];
}

/** No source has gRPC take this password, so it is a way in only where it is seen to tell the right one from a wrong one. */
export async function grpcWays({ dut, accounts }: Lab, working: ConsoleLogin): Promise<PasswordWay[]> {
  const call = dut.gnmi.dialect.lack ? CALLS.authzGet : CALLS.gnmiCapabilities;
  const endpoint = dut.config.grpc[call.service];
  const admits = async (login: ConsoleLogin): Promise<boolean> => {
    const connection = new GrpcConnection({ ...endpoint, login }, dut);
    try {
      return !(await refusalOfCall(dut, connection, call));
    } catch (error) {
      if (error instanceof ConnectionError && connection.wasCutOff) return false;
      throw error;
    } finally {
      connection.close();
    }
  };
  const beside = doorOf(admits);
  const isWay =
    endpoint.login &&
    (await admits(working)) &&
    (await beside(working)({ ...working, password: accounts.newPassword() })) === false;
  return isWay ? [{ name: 'over gRPC', kind: 'grpc', answer: 'admitted', beside }] : [];
}

function doorOf(admits: (login: ConsoleLogin) => Promise<boolean>): PasswordWay['beside'] {
  return (control) => async (login) => (await admits(login)) || ((await admits(control)) ? false : undefined);
}
