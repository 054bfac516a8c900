import { invalid } from '../basics/status-error.js';
import { shiftsExpiry } from '../seams/expiry.js';
import { wrap } from '../seams/wrap.js';
import type { Variation } from './variation.js';

const MAX_KEYS = 4;
const KNOWN_OPTIONS = ['from', 'no-pty', 'restrict', 'command'];

function conceded(verdict: 'skip' | 'warn', ...rows: string[]): Variation['concedes'] {
  return Object.fromEntries(rows.map((row) => [`credentialz.${row}`, verdict]));
}

export const LOGIN_VARIATIONS: Variation[] = [
  {
    name: 'no-ssh-forwarding',
    description: 'The SSH server forwards nothing for anybody, and serves one session channel a connection',
    journeys: ['credentialz-x6', 'credentialz-x22', 'credentialz-x23'],
    concedes: conceded('skip', 'options.no-forwarding', 'options.permit-open', 'options.permit-listen'),
    excludes: ['*'],
    apply({ ssh }) {
      wrap(ssh.login.keys, 'applyOptions', (apply, options, offer) =>
        apply(
          [...options, ...['no-agent-forwarding', 'no-x11-forwarding'].map((name) => ({ name, value: '' }))],
          offer,
        ),
      );
      // A connection without these listeners refuses the requests.
      wrap(ssh.forwarding, 'serve', (_serve, connection) => {
        connection.once('session', () => connection.removeAllListeners('session'));
      });
    },
  },
  {
    name: 'plain-credentials-only',
    description: `An account has at most ${MAX_KEYS} keys, most options and all names of options are rejected, and so are long or odd passwords and descriptions`,
    journeys: ['credentialz-x6', 'credentialz-x19', 'credentialz-x20', 'credentialz-x22', 'credentialz-x23'],
    concedes: conceded(
      'skip',
      ...['expiry-time', 'several', 'no-forwarding', 'permit-open', 'permit-listen', 'cert-authority', 'by-name'].map(
        (row) => `options.${row}`,
      ),
    ),
    excludes: ['*'],
    apply({ credentialz: { accountChanges } }) {
      wrap(accountChanges, 'parseKeys', (parse, keys) => {
        if (keys.length > MAX_KEYS) throw invalid('too many keys');
        if (keys.some(({ description }) => /\W/.test(description))) throw invalid('a description has to be one word');
        const hasNames = keys.some(({ options }) => options.some(({ key }) => key.case === 'name'));
        const parsed = parse(keys);
        if (hasNames || parsed.some(({ options }) => options.some(({ name }) => !KNOWN_OPTIONS.includes(name))))
          throw invalid('the option is not supported');
        return parsed;
      });
      wrap(accountChanges, 'parse', (parse, whole) => {
        for (const { password } of whole.request.case === 'password' ? whole.request.value.accounts : [])
          if (password?.value.case === 'plaintext' && !/^(?!\$)[ -~]{1,64}$/.test(password.value.value))
            throw invalid('the password does not meet the policy');
        return parse(whole);
      });
    },
  },
  {
    name: 'expiry-in-local-time',
    description: 'The time zone of EXPIRY_TIME is +05:45, which the clock does not show',
    journeys: ['credentialz-x6'],
    excludes: ['*'],
    apply: shiftsExpiry(345n * 60n),
  },
  {
    name: 'ssh-hangs-up',
    description:
      'The SSH server calls any key acceptable until it is signed, and hangs up on a wrong signature or an empty password',
    journeys: ['credentialz-x19', 'credentialz-x20', 'credentialz-x21'],
    apply({ ssh }) {
      wrap(ssh.login, 'decide', async (decide, context, address) => {
        const user = await decide(context, address);
        if (user?.refusal?.includes('signature') || (context.method === 'password' && context.password === ''))
          throw new Error('the request is malformed');
        return user && context.method === 'publickey' && !context.signature ? { ...user, refusal: undefined } : user;
      });
    },
  },
];
