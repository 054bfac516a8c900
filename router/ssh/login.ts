import type { AuthContext, AuthenticationType as MethodName, KeyboardAuthContext, Prompt } from 'ssh2';
import { AuthnDetail_AuthnType as AuthnType } from '../../proto/gen/gnsi/acctz_pb.js';
import { AuthenticationType } from '../../proto/gen/gnsi/credentialz_pb.js';
import type { Accounts } from '../aaa/accounts.js';
import type { CredentialStore } from '../aaa/credentials.js';
import { CERTIFICATE_SUFFIX } from '../ssh-keys/certificate.js';
import type { KeyAuthenticator, SshAuthentication } from './key-authenticator.js';
import { provesPossession } from './ssh2-certificates.js';

const METHODS: [MethodName, AuthenticationType][] = [
  ['publickey', AuthenticationType.PUBKEY],
  ['password', AuthenticationType.PASSWORD],
  ['keyboard-interactive', AuthenticationType.KBDINTERACTIVE],
];

/** One step of SSH user authentication. */
export class SshLogin {
  constructor(
    private readonly accounts: Accounts,
    private readonly credentials: CredentialStore,
    readonly keys: KeyAuthenticator,
  ) {}

  methods(): MethodName[] {
    return METHODS.filter(([, type]) => this.credentials.live.host.methods.includes(type)).map(([name]) => name);
  }

  /** Undefined if the request holds no credential, like a client's opening probe. */
  async decide(context: AuthContext, address: string): Promise<SshAuthentication | undefined> {
    const { username } = context;
    if (context.method === 'none' || context.method === 'hostbased') return undefined;
    if (!this.methods().includes(context.method)) {
      const type = context.method === 'publickey' ? AuthnType.SSHKEY : AuthnType.PASSWORD;
      return { type, identity: username, refusal: `the method ${context.method} is not allowed` };
    }
    if (context.method === 'password') return this.checkPassword(username, context.password);
    if (context.method === 'keyboard-interactive') return this.checkPassword(username, await this.askPassword(context));

    const isCertificate = context.key.algo.endsWith(CERTIFICATE_SUFFIX);
    const user = this.keys.check({ username, address, blob: context.key.data, isCertificate });
    // Without a signature the client is only asking whether the key would do.
    if (user.refusal !== undefined || !context.signature || provesPossession(context)) return user;
    return { type: user.type, identity: username, refusal: 'the signature is wrong' };
  }

  checkPassword(username: string, password: string): SshAuthentication {
    if (this.accounts.allowsLocalLogin) return this.accounts.checkPassword(username, password);
    return { type: AuthnType.PASSWORD, identity: username, refusal: 'no AAA server answered', isUndecided: true };
  }

  async askPassword(context: KeyboardAuthContext): Promise<string> {
    const [password = ''] = await ask(context, [{ prompt: 'Password: ', echo: false }]);
    return password;
  }
}

export function ask(context: KeyboardAuthContext, prompts: Prompt[]): Promise<string[]> {
  // ssh2 passes an Error in place of the answers when the client starts another method.
  return new Promise((resolve) => context.prompt(prompts, (answers) => resolve(Array.isArray(answers) ? answers : [])));
}
