import type { Dut } from '../../../harness/kit/device.js';
import type { SshCredential } from '../../../harness/kit/ssh.js';

/** A range for documentation, which does not hold the suite's address. */
export function elsewhereThan(source: string): string {
  return source.startsWith('192.0.2.') ? '198.51.100.0/24' : '192.0.2.0/24';
}

/** The address at the suite's end of a login that works. */
export async function sourceOf(dut: Dut, login: SshCredential): Promise<string> {
  const connection = await dut.ssh.logIn(login);
  await connection.close();
  return connection.ends.suite.host;
}
