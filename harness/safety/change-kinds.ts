import type { Consent } from '../judging/options.js';
import type { DutConfig } from '../testbed/dut-config.js';

export interface Terms {
  /** It is not made without all of these consents. */
  allow?: readonly Consent[];
  /** False where the testbed alone rules it out. */
  isPossible?: (config: DutConfig) => unknown;
}

/**
 * Each thing that a run can do to a device, in the order in which a dry run lists them. A kind that is made in several
 * ways has further forms, named KIND:HOW.
 */
const TERMS = {
  'run-mark': {},
  account: { isPossible: ({ profile }) => profile.accounts.admin },
  'account:restricted': { isPossible: ({ profile }) => profile.accounts.restricted },
  'account:escalation': { isPossible: ({ profile }) => profile.escalation },
  credentials: { isPossible: ({ profile }) => profile.accounts.admin },
  'failed-logins': {},
  commands: { isPossible: ({ profile }) => !profile.lacks.includes('ssh') },
  'console-session': { isPossible: ({ console }) => console },
  description: {},
  'ssl-profile': {},
  'spare-server': { isPossible: ({ profile }) => profile.certz.servers.length > 0 },
  'management-tls': { allow: ['management-tls'], isPossible: ({ profile }) => profile.certz.management },
  'default-profile': { allow: ['default-profile'] },
  'default-profile:finalized': { allow: ['default-profile', 'finalize-default-profile'] },
  'ssh-server': { allow: ['ssh-server'] },
  'host-keys': { allow: ['host-keys'] },
  glome: { allow: ['ssh-server'], isPossible: ({ profile }) => profile.glome },
  'authz-policy': {},
  'authz-policy:displacing': { allow: ['policy-uploads'] },
  'authz-policy:finalized': { allow: ['policies'] },
  'authz-policy:unread': { allow: ['policies', 'unread-policies'] },
  'pathz-policy': {},
  'pathz-policy:displacing': { allow: ['policy-uploads'] },
  'pathz-policy:finalized': { allow: ['policies'] },
  'pathz-policy:unread': { allow: ['policies', 'unread-policies'] },
  keychain: {},
  'netconf-entry': {},
  'netconf-entry:endpoint': { isPossible: ({ netconf }) => netconf?.testEndpoint },
  'netconf-entry:sampler': { isPossible: ({ sampling }) => sampling },
  'test-frames': { isPossible: ({ sampling }) => sampling?.udp ?? sampling?.command },
  'netconf-entry:key-pair': { allow: ['network-keys'] },
  'network-keys': { allow: ['network-keys'] },
  'hidden-key': { allow: ['hidden-keys'] },
  'aaa-outage': { allow: ['aaa'], isPossible: ({ profile }) => profile.aaaOutage },
  history: { allow: ['history'], isPossible: ({ profile }) => profile.accounting.history },
  reboot: { allow: ['reboot'], isPossible: ({ profile }) => !profile.lacks.includes('gnoi') },
  'saved-config': { allow: ['reboot'], isPossible: ({ profile }) => profile.saveConfig.length > 0 },
  own: {},
} satisfies Record<string, Terms>;

export type ChangeForm = keyof typeof TERMS;
export type ChangeKind = Exclude<ChangeForm, `${string}:${string}`>;

export const CHANGE_FORMS = Object.keys(TERMS) as ChangeForm[];

export function termsOf(form: ChangeForm): Terms {
  return TERMS[form];
}

export function kindOf(form: ChangeForm): ChangeKind {
  return form.replace(/:.*/, '') as ChangeKind;
}
