import type { Socket } from 'node:net';
import type { Accounts } from '../aaa/accounts.js';
import type { Authentication } from '../aaa/session.js';
import type { Accountant } from '../acctz/accountant.js';
import { state, type StateLeaf } from '../datastore/leaves.js';
import { AccessCounters } from '../system/access-counters.js';
import { Port } from '../system/port.js';
import type { Cli } from './cli.js';
import type { Device } from './commands.js';
import { Terminal } from './terminal.js';

/** The serial console, as a terminal server shows it: a raw TCP port. Hanging up logs the user out. */
export class SerialConsole {
  readonly port: Port;
  readonly counters: AccessCounters;
  private line: Socket | undefined;

  constructor(
    private readonly device: Device,
    private readonly accounts: Accounts,
    private readonly accountant: Accountant,
    private readonly cli: Cli,
  ) {
    this.port = new Port(device.chassis, (socket) => {
      // There is one line, and the newest caller gets it.
      this.line?.destroy();
      this.line = socket;
      const hangUp = (): void => void socket.destroy();
      this.serve(new Terminal(socket, { isPty: true, rows: 24 })).then(hangUp, hangUp);
    });
    this.counters = new AccessCounters(device.clock);
    device.chassis.on('up', () => this.counters.reset());
  }

  checkPassword(username: string, password: string): Authentication {
    return this.accounts.checkPassword(username, password);
  }

  telemetry(): StateLeaf[] {
    const parent = ['system', 'console', 'state'];
    return [...state(parent, { enabled: true }), ...state([...parent, 'counters'], this.counters.leaves())];
  }

  async serve(terminal: Terminal): Promise<void> {
    for (;;) {
      const username = await terminal.readLine(`${this.device.hostname()} login: `);
      if (username === '') continue;
      const password = username && (await terminal.readLine('Password: ', { echo: false }));
      if (username === undefined || password === undefined) return;

      const session = { user: this.checkPassword(username, password), tty: 'console0' };
      this.counters.count(session.user.refusal === undefined);
      this.accountant.login(session);
      if (session.user.refusal !== undefined) {
        terminal.write('Login incorrect\n');
        continue;
      }
      try {
        await this.cli.interact(session, terminal);
      } finally {
        this.accountant.logout(session);
      }
    }
  }
}
