import { NotTried } from '../support/errors.js';
import type { Reading } from './requirement.js';

/** What `--allow` can consent to. */
export const CONSENTS = {
  reboot: 'reboots the device',
  'ssh-server':
    "tries other SSH host keys, user CAs and login methods without finalizing them, which turns SSH users away meanwhile, and for good if the device's rollback is broken",
  'host-keys':
    "replaces the device's SSH host keys, host certificates and trusted user CAs for good, and leaves HIBA off",
  'policy-uploads':
    "uploads test policies in place of the device's own without finalizing them, which changes the rights of other gRPC clients meanwhile, and for longer if the device's rollback is broken",
  policies: 'finalizes test policies, which shut out other gRPC clients until the earlier policy is back',
  'unread-policies':
    'finalizes test policies on a device without Get, whose own policy cannot be read first and is lost for good',
  'management-tls':
    'puts test certificates on the management gRPC server, which shuts out its other clients until the earlier ones are back',
  history: 'makes RPCs until the accounting history has discarded all that it held',
  aaa: 'makes every SSH login fail for a moment, by taking the AAA backend away',
  'network-keys': 'adds and installs 6TiSCH keys, which can cut the node off its network for good',
  'hidden-keys': 'has the device generate a hidden key, which cannot be removed',
  'default-profile':
    'tries to change and delete the default SSL profile, also by a blank or unknown id, which a faulty device loses for good',
  'finalize-default-profile': 'finalizes a change to the default SSL profile, if the device has accepted its upload',
};

export type Consent = keyof typeof CONSENTS;

/** Whoever lets a change be finalized lets it be tried. */
const INCLUDED_IN: Partial<Record<Consent, Consent>> = { 'ssh-server': 'host-keys', 'policy-uploads': 'policies' };

export interface RunOptions {
  reading: Reading;
  strict: boolean;
  slow: boolean;
  allow: Consent[];
  /** Draws the generated cases. Where absent, `DEFAULT_SEED` does. */
  seed?: number;
}

export const DEFAULT_SEED = 1;

export const DEFAULT_OPTIONS: RunOptions = { reading: 'spec', strict: false, slow: false, allow: [] };
export const UNRESTRICTED_OPTIONS: RunOptions = {
  ...DEFAULT_OPTIONS,
  slow: true,
  allow: Object.keys(CONSENTS) as Consent[],
};

export function allows(given: readonly string[], consent: Consent): boolean {
  return given.some((name) => name === consent || name === INCLUDED_IN[consent]);
}

/** The reason to skip, if the consent was not given. */
export function missingConsent({ allow }: RunOptions, consent: Consent): string | undefined {
  return allows(allow, consent) ? undefined : askFor(consent);
}

/** The consent whose lack is, or is a part of, the reason for a skip. */
export function consentAskedBy(reason: string): Consent | undefined {
  return (Object.keys(CONSENTS) as Consent[]).find((consent) => reason.includes(askFor(consent)));
}

function askFor(consent: Consent): string {
  return `needs --allow ${consent}, because it ${CONSENTS[consent]}`;
}

/** Skips the rest of the journey without the consent. */
export function requireConsent(options: RunOptions, consent: Consent): void {
  const reason = missingConsent(options, consent);
  if (reason) throw new NotTried(reason);
}

export const NEEDS_SLOW = 'needs --slow, because it takes minutes';
