/** Each kind of thing that a run can do to a device. */
export const CHANGE_KINDS = [
  'run-mark',
  'account',
  'console-session',
  'description',
  'aaa-outage',
  'saved-config',
  'ssh-server',
  'host-keys',
  'ssl-profile',
  'spare-server',
  'management-tls',
  'default-profile',
  'authz-policy',
  'pathz-policy',
  'keychain',
  'netconf-entry',
  'network-keys',
  'hidden-key',
  'own',
] as const;

export type ChangeKind = (typeof CHANGE_KINDS)[number];
