import type { ServerChannel, Session as SshChannel } from 'ssh2';
import type { Session } from '../aaa/session.js';
import type { Cli } from '../cli/cli.js';
import { Terminal } from '../cli/terminal.js';
import type { NetconfServer } from '../netconf/server.js';
import type { Permissions } from '../ssh-keys/key-options.js';

/** ssh2 passes these only if the client wants a reply, whatever its types say. */
type Reply = (() => void) | undefined;

interface Host {
  cli: Cli;
  netconf: NetconfServer;
  newTty: () => string;
  finish: (stream: ServerChannel, exitStatus: number) => void;
}

/** Serves one SSH session channel: an interactive CLI, the lines of one exec request, or NETCONF. */
export function serveChannel(
  channel: SshChannel,
  { cli, netconf, newTty, finish }: Host,
  login: Session,
  permissions: Permissions,
): void {
  let tty: string | undefined;
  let rows = 0;

  async function run(stream: ServerChannel, script: string | undefined): Promise<void> {
    const terminal = new Terminal(stream, { isPty: tty !== undefined, rows: script === undefined ? rows : 0 });
    const session = { ...login, tty };
    const exitStatus = await (script === undefined
      ? cli.interact(session, terminal)
      : cli.runScript(session, terminal, script));
    finish(stream, exitStatus);
  }

  const start = (stream: ServerChannel, script?: string): void =>
    void run(stream, permissions.forcedCommand ?? script).catch(() => stream.destroy());

  channel.on('pty', (accept: Reply, reject: Reply, info) => {
    if (!permissions.pty) return reject?.();
    tty = newTty();
    rows = info.rows;
    accept?.();
  });
  // The router has no use for an agent or a display, so it grants these and never opens a channel back.
  channel.on('auth-agent', (accept: Reply, reject: Reply) => (permissions.agentForwarding ? accept : reject)?.());
  channel.on('x11', (accept: Reply, reject: Reply) => (permissions.x11Forwarding ? accept : reject)?.());
  channel.on('window-change', (accept: Reply) => accept?.());
  channel.on('subsystem', (accept, reject: Reply, { name }) => {
    if (name !== 'netconf') return reject?.();
    if (permissions.forcedCommand !== undefined) return start(accept());
    const stream = accept().on('error', () => undefined);
    netconf.serve(stream, login).then(
      () => finish(stream, 0),
      () => finish(stream, 1),
    );
  });
  channel.on('shell', (accept) => start(accept()));
  channel.on('exec', (accept, _reject, { command }) => start(accept(), command));
}
