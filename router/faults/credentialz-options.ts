// Routers that accept an option of a key or principal, and do not quite keep to it.
import { shiftsExpiry } from '../seams/expiry.js';
import { wrap, type Modification } from '../seams/wrap.js';
import type { KeyOption } from '../ssh-keys/key-options.js';
import { fault } from './fault.js';

function editOptions(edit: (options: readonly KeyOption[]) => readonly KeyOption[]): Modification {
  return ({ ssh }) => wrap(ssh.login.keys, 'applyOptions', (apply, options, offer) => apply(edit(options), offer));
}

function ignoresOption(ignored: string): Modification {
  return editOptions((options) => options.filter(({ name }) => name !== ignored));
}

export const CREDENTIALZ_OPTION_FAULTS = [
  fault('credentialz.options.from', 'FROM is ignored', ignoresOption('from')),
  fault('credentialz.options.from:never', 'FROM matches no source', ({ ssh }) =>
    wrap(ssh.login.keys, 'applyOptions', (apply, options, offer) =>
      apply(options, { ...offer, address: '203.0.113.1' }),
    ),
  ),
  fault(
    'credentialz.options.from:negation',
    'Negated patterns of FROM are ignored',
    editOptions((options) =>
      options.map(({ name, value }) => ({ name, value: name === 'from' ? value.replace(/![^,]*/g, '') : value })),
    ),
  ),
  fault('credentialz.options.expiry-time', 'EXPIRY_TIME is ignored', ignoresOption('expiry-time')),
  fault(
    'credentialz.options.expiry-time:late',
    'A key works for ten minutes after its EXPIRY_TIME',
    shiftsExpiry(-600n),
  ),
  fault(
    'credentialz.options.from:negated-range',
    'A negated CIDR range of FROM excludes nobody',
    editOptions((options) =>
      options.map(({ name, value }) => ({ name, value: name === 'from' ? value.replace(/![^,]*\/\d+/g, '') : value })),
    ),
  ),
  fault('credentialz.options.no-pty', 'NO_PTY is ignored', ignoresOption('no-pty')),
  fault('credentialz.options.no-pty:restrict', 'RESTRICT is ignored', ignoresOption('restrict')),
  fault(
    'credentialz.options.no-pty:restrict-forwarding',
    'RESTRICT takes away the pty and nothing else',
    editOptions((options) =>
      options.map((option) => (option.name === 'restrict' ? { ...option, name: 'no-pty' } : option)),
    ),
  ),
  fault(
    'credentialz.options.several',
    'Beside FROM, EXPIRY_TIME is ignored',
    editOptions((options) =>
      options.filter(({ name }) => name !== 'expiry-time' || !options.some((other) => other.name === 'from')),
    ),
  ),
  fault('credentialz.options.own-key', "A key's options also hold for the keys after it", ({ credentialz }) =>
    wrap(credentialz.accountChanges, 'parseKeys', (parse, keys) =>
      parse(keys).map((key, index, all) => ({
        ...key,
        options: all.slice(0, index + 1).flatMap(({ options }) => options),
      })),
    ),
  ),

  fault(
    'credentialz.persist.credentials:options',
    'The options of keys are lost at a reboot',
    ({ chassis, credentials }) =>
      chassis.on('up', () => {
        for (const { keys } of credentials.live.accounts.values())
          for (const key of keys?.value ?? []) key.options = [];
      }),
  ),

  fault('credentialz.options.command', 'COMMAND is ignored', ignoresOption('command')),
  fault('credentialz.options.no-forwarding', 'NO_X11_FORWARDING is ignored', ignoresOption('no-x11-forwarding')),
  fault('credentialz.options.permit-open', 'Only the first PERMITOPEN counts', ({ ssh }) =>
    wrap(ssh.forwarding, 'mayOpen', (mayOpen, permissions, host, port) =>
      mayOpen({ ...permissions, permitOpen: permissions.permitOpen.slice(0, 1) }, host, port),
    ),
  ),
  fault('credentialz.options.permit-listen', 'PERMITLISTEN is ignored', ignoresOption('permitlisten')),

  fault('credentialz.options.cert-authority', 'PRINCIPALS is ignored', ({ ssh }) =>
    wrap(ssh.login.keys, 'keysOf', (keysOf, username) =>
      keysOf(username).map((key) => ({ ...key, options: key.options.filter(({ name }) => name !== 'principals') })),
    ),
  ),
  fault('credentialz.options.on-principal', 'The options of a principal are ignored', ({ ssh }) =>
    wrap(ssh.login.keys, 'principalsFor', (principalsFor, account, certificate) =>
      principalsFor(account, certificate).map(({ name }) => ({ name, options: [] })),
    ),
  ),
  fault('credentialz.options.by-name', 'An option given by name is checked, and then dropped', ({ credentialz }) =>
    wrap(credentialz.accountChanges, 'parseKeys', (parse, keys) => {
      parse(keys);
      return parse(keys.map((key) => ({ ...key, options: key.options.filter((option) => option.key.case === 'id') })));
    }),
  ),
];
