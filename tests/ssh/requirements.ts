// In `source`, "definition" marks a node whose definition allows no other reading.
import { must, open, should } from '../../harness/kit/journey.js';

export const ssh = {
  params: {
    roundTrip: must(
      'ssh.params.round-trip',
      'After an accepted replace of transport-params, get-config returns each leaf-list with the values written, in the order written.',
      'RFC 7950 7.7.8, 7.7.9',
    ),
    insert: must(
      'ssh.params.insert',
      'An accepted merge of a leaf-list entry with insert first puts that entry first in get-config and keeps the order of the others.',
      'RFC 7950 7.7.9',
    ),
    invalidName: must(
      'ssh.params.invalid-name',
      'An algorithm name that is not registered and has no at sign, such as no-such-cipher, is refused with invalid-value.',
      'RFC 9644, algorithm typedefs; RFC 7950 8.3.1',
    ),
    unsupported: open(
      'ssh.params.unsupported',
      'Report the reply and the resulting KEXINIT when a list holds a valid name that the device lacks, such as serpent256-ctr or x@example.com, and when no host-key-alg fits a configured host key.',
      'RFC 9644 is silent',
    ),
  },
  kexinit: {
    keyExchange: must(
      'ssh.kexinit.key-exchange',
      "The key exchange list in a new connection's KEXINIT names the configured algorithms and no other, once markers are set aside.",
      'RFC 9644, key-exchange-alg (definition); RFC 4253 7.1',
      {
        ruling:
          'Servers add `ext-info-s` and `kex-strict-s-v00@openssh.com` to the key exchange list to signal extensions. Drop every name that starts with `ext-info-` or `kex-strict-`, and count `curve25519-sha256@libssh.org` as `curve25519-sha256`. AEAD ciphers make the MAC list irrelevant, so keep them out of the MAC check.',
      },
    ),
    encryption: must(
      'ssh.kexinit.encryption',
      "Both encryption lists in a new connection's KEXINIT name the configured algorithms and no other.",
      'RFC 9644, encryption-alg (definition); RFC 4253 7.1',
    ),
    mac: must(
      'ssh.kexinit.mac',
      "Both MAC lists in a new connection's KEXINIT name the configured algorithms and no other. Checked while only CTR or CBC ciphers are configured.",
      'RFC 9644, mac-alg (definition); RFC 4253 7.1',
      {
        ruling:
          'Servers add `ext-info-s` and `kex-strict-s-v00@openssh.com` to the key exchange list to signal extensions. Drop every name that starts with `ext-info-` or `kex-strict-`, and count `curve25519-sha256@libssh.org` as `curve25519-sha256`. AEAD ciphers make the MAC list irrelevant, so keep them out of the MAC check.',
      },
    ),
    hostKey: must(
      'ssh.kexinit.host-key',
      "Every host key algorithm in a new connection's KEXINIT is in the configured list. A configured algorithm for which the endpoint has no key may be missing.",
      'RFC 9644, host-key-alg (definition); RFC 4253 7.1',
    ),
    order: must(
      'ssh.kexinit.order',
      'The configured key exchange, encryption and MAC algorithms appear in the KEXINIT in the configured relative order, before and after the lists are reversed.',
      'RFC 9644, transport-params-grouping; RFC 4253 7.1',
    ),
    hostKeyOrder: open(
      'ssh.kexinit.host-key-order',
      'Report which order the KEXINIT follows when host-key-alg and the list of host keys disagree.',
      'the sources are silent, or disagree',
      {
        ruling:
          'ietf-ssh-common gives host-key-alg a preference order, while ietf-ssh-server builds the KEXINIT order from its list of host keys. Only membership is judged.',
      },
    ),
    unconfigured: open(
      'ssh.kexinit.unconfigured',
      'Report what is offered while the lists are empty, and whether emptying them again brings that offer back.',
      'RFC 9644 leaves it to the implementation',
    ),
  },
  negotiation: {
    noCommon: must(
      'ssh.negotiation.no-common',
      'A client that offers only a cipher outside the configured list never completes key exchange. The server sends disconnect or closes the connection.',
      'RFC 4253 7.1',
    ),
  },
  discovery: {
    coversOffer: should(
      'ssh.discovery.covers-offer',
      'Where the device publishes supported algorithms, each name that IANA has registered and that the endpoint offers is in the matching list.',
      'RFC 9644, supported-algorithms',
    ),
  },
  keygen: {
    pair: must(
      'ssh.keygen.pair',
      'A successful cleartext request returns private-key-format and a private key of the requested family in that format. If a public key is returned too, it belongs to that private key.',
      'RFC 9640, asymmetric-key-pair-grouping; RFC 7950 8.1',
      {
        ruling:
          'The RPC does not fix one and the example uses SubjectPublicKeyInfo, although a host key has to be labelled ssh-public-key-format. Accept either, or no public key at all. A private-key format that the suite does not know is inconclusive. A device may refuse any algorithm or size, so a refusal never fails the rows on successful requests.',
      },
    ),
    size: should(
      'ssh.keygen.size',
      'A generated RSA key has the num-bits requested, or 3072 bits if none was. An ECDSA key is on the curve that algorithm and num-bits agree on.',
      'RFC 9644, num-bits',
    ),
    badSize: should(
      'ssh.keygen.bad-size',
      'Requests for RSA with 512 bits and for ECDSA with 300 bits end in an rpc-error with any tag.',
      'RFC 9644, num-bits',
    ),
    curveConflict: open(
      'ssh.keygen.curve-conflict',
      'Report the outcome of ecdsa-sha2-nistp256 with num-bits 521, of ssh-ed25519 with a size, and of an algorithm that the device does not support.',
      'the sources are silent, or disagree',
      {
        ruling:
          "The working group's example for the RPC asks for nistp256 with 521 bits and an encrypted key, and its reply holds a cleartext one. The conflicting size is OPEN, and the rows on size and encryption stay at SHOULD.",
      },
    ),
    mandatoryInput: must(
      'ssh.keygen.mandatory-input',
      'A request without algorithm, or with no case under private-key-encoding, ends in an rpc-error with any tag.',
      'RFC 9644, RPC input; RFC 7950 7.14.2, 8.1',
    ),
    hidden: must(
      'ssh.keygen.hidden',
      'The reply to a successful hidden request holds neither cleartext-private-key nor encrypted-private-key. It may hold location or hidden-private-key.',
      'RFC 9644, hidden (definition)',
      {
        ruling:
          "The RFC expects them beside the built-in keys and offers no way to remove one. Run that row only with the operator's consent.",
      },
    ),
    encrypted: should(
      'ssh.keygen.encrypted',
      'The reply to a successful encrypted request holds encrypted-private-key and no cleartext-private-key.',
      'RFC 9644, encrypted',
      {
        ruling:
          "The working group's example for the RPC asks for nistp256 with 521 bits and an encrypted key, and its reply holds a cleartext one. The conflicting size is OPEN, and the rows on size and encryption stay at SHOULD.",
      },
    ),
  },
};
