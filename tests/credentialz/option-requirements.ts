// The rows about options of keys and principals. `source` is written as in requirements.ts.
import { must, should } from '../../harness/kit/journey.js';

const IF_GRANTED = 'A privilege is judged only where a key without options is granted it.';

export const OPTION_ROWS = {
  unknownRejected: should(
    'credentialz.options.unknown-rejected',
    'A request with an unknown option, by name or by number and on any key or principal, is rejected as a whole: not even its other keys become usable.',
    'proto, Option',
  ),
  from: must(
    'credentialz.options.from',
    'If the device accepts the FROM option, the key is admitted from a source that fits one of its addresses, wildcards or CIDR ranges and no negated one, and refused from any other.',
    'proto, Option and STANDARD_OPTION_FROM',
  ),
  expiryTime: must(
    'credentialz.options.expiry-time',
    'If the device accepts the EXPIRY_TIME option, as a date or with a time, a key dated at least two days ago is refused and one dated at least two days ahead is admitted. If it shows its clock, so are keys two minutes before and after that time.',
    'proto, STANDARD_OPTION_EXPIRY_TIME',
    {
      ruling: 'The time is in the zone of the system, which the suite does not know. Any zone in use on earth will do.',
    },
  ),
  noPty: must(
    'credentialz.options.no-pty',
    'If the device accepts NO_PTY, a pty request on a connection authenticated by that key fails. With RESTRICT, so do port, agent and X11 forwarding, except for what a later PTY, PORT_FORWARDING, AGENT_FORWARDING or X11_FORWARDING allows again.',
    'proto, STANDARD_OPTION_NO_PTY, STANDARD_OPTION_RESTRICT and the options that undo it',
    { ruling: IF_GRANTED },
  ),
  command: must(
    'credentialz.options.command',
    'If the device accepts the COMMAND option, that command runs in place of the command or shell that the client asks for, and the client gets no subsystem.',
    'proto, STANDARD_OPTION_COMMAND',
  ),
  noForwarding: must(
    'credentialz.options.no-forwarding',
    'If the device accepts NO_PORT_FORWARDING, NO_AGENT_FORWARDING or NO_X11_FORWARDING, a request for that forwarding fails, in either direction for ports, and the others are granted as before.',
    'proto, STANDARD_OPTION_NO_PORT_FORWARDING, STANDARD_OPTION_NO_AGENT_FORWARDING and STANDARD_OPTION_NO_X11_FORWARDING',
    { ruling: IF_GRANTED },
  ),
  permitOpen: must(
    'credentialz.options.permit-open',
    'If the device accepts PERMITOPEN, local forwarding is granted only to a host and port that one such option names. The host is compared literally, and the port may be `*`.',
    'proto, STANDARD_OPTION_PERMITOPEN',
    { ruling: IF_GRANTED },
  ),
  permitListen: must(
    'credentialz.options.permit-listen',
    'If the device accepts PERMITLISTEN, remote forwarding is granted only on a port, and a host if given, that one such option names. The host may have wildcards, and the port may be `*`.',
    'proto, STANDARD_OPTION_PERMITLISTEN',
    { ruling: IF_GRANTED },
  ),
  certAuthority: must(
    'credentialz.options.cert-authority',
    'If the device accepts CERT_AUTHORITY, valid certificates of that key log in to that account and no other: those with one of its PRINCIPALS, or else with the name of the account. The restrictions of the key and of the certificate both hold, and two forced commands have to be the same.',
    'proto, STANDARD_OPTION_CERT_AUTHORITY, STANDARD_OPTION_PRINCIPALS and STANDARD_OPTION_COMMAND',
    {
      ruling:
        "The proto takes these options from OpenSSH, where the account's name is the principal unless PRINCIPALS is given.",
    },
  ),
  several: must(
    'credentialz.options.several',
    'If the device accepts several options on one key, each of them holds.',
    'proto, AuthorizedKey.options',
  ),
  ownKey: must(
    'credentialz.options.own-key',
    'An option holds only for the key that it is given with, and only until a new list gives that key other options. After a cancel the earlier options hold again.',
    'proto, AuthorizedKey.options; README, authorized key flow',
  ),
  byName: must(
    'credentialz.options.by-name',
    'If the device accepts a standard option given as its OpenSSH keyword in `name`, it has the effect that it has by `id`.',
    'proto, Option',
    {
      ruling:
        'The proto does not list the names. The row does not apply to a device that accepts any name, which misses credentialz.options.unknown-rejected.',
    },
  ),
  onPrincipal: must(
    'credentialz.options.on-principal',
    'If the device accepts an option on a principal, it holds for certificates with that principal and no other, as it would for a key.',
    'proto, SshAuthorizedPrincipal.options',
  ),
};
