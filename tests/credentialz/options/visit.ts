import type { Dut } from '../../../harness/kit/device.js';
import type { SshConnection, SshCredential } from '../../../harness/kit/ssh.js';

/** Several requests under one login. A device may serve one channel a connection, or hang up on what it refuses. */
export class Visit {
  private isUsed = false;

  constructor(
    private readonly dut: Dut,
    private readonly login: SshCredential,
    private connection: SshConnection,
  ) {}

  /** A request that comes to nothing on a used connection is made again on a new one. */
  async request<T>(make: (connection: SshConnection) => Promise<T | undefined>): Promise<T | undefined> {
    const { isUsed } = this;
    this.isUsed = true;
    const result = await make(this.connection);
    if (result !== undefined || !isUsed) return result;
    await this.connection.close();
    this.connection = await this.dut.ssh.logIn(this.login);
    return make(this.connection);
  }

  close(): Promise<void> {
    return this.connection.close();
  }
}
