import { NetconfClient } from '../clients/netconf/client.js';
import { NetconfSession } from '../clients/netconf/session.js';
import type { SshConnection } from '../clients/ssh/connection.js';
import type { SshCredential } from '../clients/ssh/handshake.js';
import { LoginRefused } from '../clients/ssh/login-refused.js';
import { addressText } from '../support/address.js';
import { NotTried } from '../support/errors.js';
import type { Reach } from './reach.js';
import { DeviceSsh } from './ssh.js';

export const NO_NETCONF = 'the testbed names no NETCONF port. Give one (netconf), or add netconf to profile.lacks';

export class DeviceNetconf {
  private client: NetconfClient | undefined;

  constructor(private readonly dut: Reach) {}

  /** The SSH server of NETCONF's port. */
  get ssh(): DeviceSsh {
    const { config, ssh } = this.dut;
    if (!config.netconf) throw new NotTried(NO_NETCONF);
    return new DeviceSsh(config.netconf, ssh.installedHostKeys, this.dut);
  }

  /** The session of the testbed's account. It is opened again if a change has ended it. */
  async admin(): Promise<NetconfClient> {
    if (this.client?.session.isOpen) return this.client;
    const { ssh, dut } = this;
    const connection = await ssh.tryLogIn(dut.config.netconf?.credential as SshCredential);
    if (connection instanceof LoginRefused) throw connection;
    this.client = await this.over(connection);
    await this.client.discover();
    return this.client;
  }

  async over(connection: SshConnection): Promise<NetconfClient> {
    const label = `NETCONF to ${addressText(connection.ends.device)}`;
    return new NetconfClient(await NetconfSession.open(await connection.openSubsystem('netconf'), label, this.dut));
  }
}
