import { AuthnDetail_AuthnType as AuthnType } from '../../proto/gen/gnsi/acctz_pb.js';
import type { Accounts } from '../aaa/accounts.js';
import type { AuthorizedKey, AuthorizedPrincipal, CredentialStore } from '../aaa/credentials.js';
import type { Authentication } from '../aaa/session.js';
import { parseCertificate, USER_CERTIFICATE, type Certificate } from '../ssh-keys/certificate.js';
import { objection, permissionsOf, type KeyOption, type Permissions } from '../ssh-keys/key-options.js';
import { matchesAddressList } from '../ssh-keys/patterns.js';
import type { Clock } from '../system/clock.js';
import { grantMatches, grantsOf, identityOf, optionsOf, type HibaExtension } from './hiba.js';

export interface KeyOffer {
  username: string;
  /** A public key or a certificate. */
  blob: Buffer;
  isCertificate: boolean;
  address: string;
}

export interface SshAuthentication extends Authentication {
  permissions?: Permissions;
}

type Outcome = Pick<SshAuthentication, 'refusal' | 'principal' | 'permissions'>;

/** Decides whether a key or certificate is good for an account. Proof of holding the key is the SSH server's job. */
export class KeyAuthenticator {
  constructor(
    private readonly accounts: Accounts,
    private readonly credentials: CredentialStore,
    private readonly clock: Clock,
    private readonly hostname: () => string,
  ) {}

  check(offer: KeyOffer): SshAuthentication {
    const attempt = { type: offer.isCertificate ? AuthnType.SSHCERT : AuthnType.SSHKEY, identity: offer.username };
    if (!this.accounts.exists(offer.username)) return { ...attempt, refusal: 'no such account' };
    const outcome = offer.isCertificate ? this.checkCertificate(offer) : this.checkKey(offer);
    const role = outcome.refusal === undefined ? this.accounts.roleOf(offer.username) : undefined;
    return { ...attempt, ...outcome, role };
  }

  checkKey(offer: KeyOffer): Outcome {
    const entries = this.keysOf(offer.username).filter((key) => key.blob.equals(offer.blob) && !isAuthority(key));
    return firstAdmission(
      entries.map(({ options }) => this.applyOptions(options, offer)),
      'the key is not authorized',
    );
  }

  checkCertificate(offer: KeyOffer): Outcome {
    const certificate = parseCertificate(offer.blob);
    if (!certificate) return { refusal: 'the certificate is malformed or its signature is wrong' };
    const refusal = this.flawOf(certificate, offer.address);
    if (refusal) return { refusal };

    const viaHost = this.trusts(certificate.caBlob) ? this.principalsFor(offer.username, certificate) : undefined;
    const viaAccount = this.keysOf(offer.username)
      .filter((key) => isAuthority(key) && key.blob.equals(certificate.caBlob))
      .flatMap(({ options }) => {
        const names = options.find(({ name }) => name === 'principals')?.value.split(',') ?? [offer.username];
        return names.map((name) => ({ name, options }));
      });
    if (!viaHost && viaAccount.length === 0) return { refusal: 'the certificate is not from a trusted CA' };

    const outcomes = [...(viaHost ?? []), ...viaAccount]
      .filter(({ name }) => certificate.principals.includes(name))
      .map(({ name, options }) => ({
        ...this.applyOptions([...options, ...ownOptions(certificate)], offer),
        principal: name,
      }));
    return firstAdmission(outcomes, 'no principal of the certificate is authorized');
  }

  flawOf({ type, validAfter, validBefore, criticalOptions }: Certificate, address: string): string | undefined {
    const now = this.clock.seconds();
    if (type !== USER_CERTIFICATE) return 'the certificate is not a user certificate';
    if (now < validAfter) return 'the certificate is not valid yet';
    if (now >= validBefore) return 'the certificate has expired';
    for (const [name, value] of criticalOptions) {
      if (name === 'source-address' && !matchesAddressList(value, address)) return 'not allowed from this address';
      if (name !== 'source-address' && name !== 'force-command') return `the critical option ${name} is not supported`;
    }
    return undefined;
  }

  trusts(caBlob: Buffer): boolean {
    return this.credentials.live.host.userCas?.value.some((trusted) => trusted.equals(caBlob)) ?? false;
  }

  keysOf(username: string): readonly AuthorizedKey[] {
    return this.credentials.live.accounts.get(username)?.keys?.value ?? [];
  }

  /** With neither HIBA nor a list, the account's name is its only principal. */
  principalsFor(username: string, certificate: Certificate): readonly AuthorizedPrincipal[] {
    const { host, accounts } = this.credentials.live;
    if (host.usesHiba) {
      return this.matchingGrants(username, certificate).flatMap((grant) =>
        certificate.principals.map((name) => ({ name, options: optionsOf(grant) })),
      );
    }
    const listed = accounts.get(username)?.principals?.value ?? [];
    return listed.length > 0 ? listed : [{ name: username, options: [] }];
  }

  hibaIdentity(): HibaExtension | undefined {
    return identityOf(this.credentials.live.host.certificates?.value.at(-1));
  }

  matchingGrants(account: string, certificate: Certificate): HibaExtension[] {
    const identity = this.hibaIdentity();
    const request = { account, certificate, hostname: this.hostname(), now: this.clock.seconds() };
    return identity ? grantsOf(certificate).filter((grant) => grantMatches(grant, identity, request)) : [];
  }

  applyOptions(options: readonly KeyOption[], { address }: KeyOffer): Outcome {
    const refusal = objection(options, { address, now: this.clock.seconds() });
    return refusal ? { refusal } : { permissions: permissionsOf(options) };
  }
}

function isAuthority({ options }: AuthorizedKey): boolean {
  return options.some(({ name }) => name === 'cert-authority');
}

/** What a certificate says of itself, as key options. */
function ownOptions({ criticalOptions, extensions }: Certificate): KeyOption[] {
  const command = criticalOptions.get('force-command');
  return [
    ...(command === undefined ? [] : [{ name: 'command', value: command }]),
    ...['pty', 'port-forwarding', 'agent-forwarding', 'X11-forwarding']
      .filter((feature) => !extensions.has(`permit-${feature}`))
      .map((feature) => ({ name: `no-${feature.toLowerCase()}`, value: '' })),
  ];
}

function firstAdmission(outcomes: readonly Outcome[], otherwise: string): Outcome {
  return outcomes.find(({ refusal }) => refusal === undefined) ?? { refusal: outcomes[0]?.refusal ?? otherwise };
}
