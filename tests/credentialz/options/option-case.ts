// One line of a table of options: what a key or principal is given, and what a client then sees.
import type { Requirement } from '../../../harness/kit/journey.js';
import type { CertificateFields } from '../../../harness/kit/ssh.js';
import { Option_StandardOption as StandardOption } from '../../../proto/gen/gnsi/credentialz_pb.js';
import type { ListedKey } from '../tools/account-changes.js';

export type Option = readonly [keyword: keyof typeof StandardOption, value?: string];

export const PRIVILEGES = [
  'pty',
  'local forwarding',
  'remote forwarding',
  'agent forwarding',
  'X11 forwarding',
] as const;
export type PrivilegeName = (typeof PRIVILEGES)[number];

/** Whether each is granted. One that is left out is not looked at. */
export type Privileges = Partial<Record<PrivilegeName, boolean>>;

export type Effect = 'admitted' | 'refused' | 'forced command' | 'own command' | Privileges;

export interface OptionCase {
  row: Requirement;
  options: readonly Option[];
  effect: Effect;
  /** The login is by a certificate that the key has signed, by default for the name of the account. */
  certificate?: { name: string; fields?: Partial<CertificateFields>; username?: string };
  /** Simpler cases. If one of them fails too, that is the cause. */
  restsOn?: readonly OptionCase[];
}

/** These are granted, and no other. */
export function only(...granted: PrivilegeName[]): Privileges {
  return Object.fromEntries(PRIVILEGES.map((name) => [name, granted.includes(name)]));
}

export function nameOf({ options, certificate }: OptionCase): string {
  const text = options.map(([keyword, value]) => (value === undefined ? keyword : `${keyword}="${value}"`)).join(', ');
  return (text || 'no option') + (certificate ? `, with a certificate ${certificate.name}` : '');
}

export type OptionForm = 'id' | 'name';

export function onWire(options: readonly Option[], form: OptionForm): NonNullable<ListedKey['options']> {
  return options.map(([keyword, value]) => ({
    key:
      form === 'id'
        ? { case: form, value: StandardOption[keyword] }
        : { case: form, value: keyword.toLowerCase().replaceAll('_', '-') },
    value,
  }));
}
