import { setTimeout as delay } from 'node:timers/promises';
import { AuthenticationType } from '../../proto/gen/gnsi/credentialz_pb.js';
import { declare, wrap, type Modification } from '../seams/wrap.js';
import { ask } from '../ssh/login.js';
import type { Variation } from './variation.js';

const BANNER = ['#'.repeat(40), '# Authorized use only. Sessions are logged. #', '#'.repeat(40), 'Last login: never'];

function allowsOnly(method: AuthenticationType): Modification {
  return ({ credentials }) => credentials.amend((state) => ({ ...state, host: { ...state.host, methods: [method] } }));
}

function skipped(...rows: string[]): Record<string, 'skip'> {
  return Object.fromEntries(rows.map((row) => [`credentialz.${row}`, 'skip']));
}

export const SSH_VARIATIONS: Variation[] = [
  {
    name: 'no-abbreviation',
    description: 'The CLI takes only whole keywords',
    journeys: ['acctz-3.1'],
    concedes: { 'acctz.cmd.expanded': 'skip' },
    apply: ({ cli }) => wrap(cli, 'abbreviates', () => false),
  },
  {
    name: 'no-escalation',
    description: 'There is no enable step, and no shell',
    journeys: ['acctz-3.1', 'acctz-9.1'],
    skips: ['acctz-9.1'],
    apply(router) {
      wrap(router.cli, 'execute', (execute, context, mode, line) =>
        execute(context, mode, line.replace(/^(enable|bash)$/, 'no-$1')),
      );
      declare(router, 'escalation', false);
      declare(router, 'shell', false);
    },
  },
  {
    name: 'keyboard-interactive-only',
    description: 'Passwords are taken only by keyboard-interactive, in rounds of none, two and no questions',
    journeys: [
      'acctz-3.1',
      'acctz-7.1',
      'acctz-10.1',
      'credentialz-1',
      'credentialz-2',
      'credentialz-x2',
      'credentialz-x7',
      'credentialz-x8',
      'credentialz-x28',
      'credentialz-x19',
    ],
    apply({ ssh: { login } }) {
      wrap(login, 'methods', (methods) => methods().filter((method) => method !== 'password'));
      wrap(login, 'askPassword', async (_askPassword, context) => {
        await ask(context, []);
        const [username, password = ''] = await ask(context, [
          { prompt: 'Username: ', echo: true },
          { prompt: 'Password: ', echo: false },
        ]);
        await ask(context, []);
        return username === context.username ? password : '';
      });
    },
  },
  {
    name: 'password-only-ssh',
    description: 'The operator has left SSH with the password method alone',
    journeys: ['credentialz-4', 'credentialz-x3', 'credentialz-x4', 'credentialz-x11'],
    concedes: skipped('keys.login', 'keys.unlisted-refused', 'telemetry.access-accepts'),
    excludes: ['*'],
    apply: allowsOnly(AuthenticationType.PASSWORD),
  },
  {
    name: 'keys-only-ssh',
    description: 'The operator has left SSH with the publickey method alone',
    journeys: ['credentialz-1', 'credentialz-2', 'credentialz-x9'],
    concedes: skipped('password.ssh-login', 'password.replace', 'methods.password-disabled'),
    excludes: ['*'],
    apply: allowsOnly(AuthenticationType.PUBKEY),
  },
  {
    name: 'terminal-noise',
    description: 'Terminals get a banner, colours, two-line prompts, a second echo and a time before each output',
    journeys: ['acctz-3.1', 'acctz-9.1', 'acctz-x7', 'credentialz-1', 'credentialz-x22'],
    apply({ cli, clock }) {
      wrap(cli, 'interact', (interact, session, terminal) => {
        terminal.write(`${BANNER.join('\n')}\n`);
        return interact(session, terminal);
      });
      wrap(cli, 'readCommand', async (_readCommand, context, mode) => {
        const prompt = `\x1b]0;router\x07\x1b[1;32m${mode.prompt(context)}\x1b[0m\x1b[K`;
        const line = await context.terminal.readLine(`\x1b[2m--{ running }--[  ]--\x1b[0m\n${prompt}`);
        if (line === undefined) return line;
        // The redrawn prompt travels alone, so for a moment it looks like the end of the output.
        context.terminal.write(prompt);
        await delay(5);
        context.terminal.write(`${line}\n${clock.dateTime()}\n`);
        return line;
      });
    },
  },
  {
    name: 'exec-without-exit-status',
    description: 'An exec channel closes without an exit status',
    journeys: ['acctz-3.1', 'credentialz-x5', 'authz-1.1', 'pathz-4'],
    apply: ({ ssh }) => wrap(ssh, 'finish', (_finish, stream) => void stream.end()),
  },
];
