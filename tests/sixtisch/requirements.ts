// In `source`, "module" is ietf-6tisch-symmetric-keying, and "draft" is draft-richardson-6tisch-minimal-rekey-02.
import { may, must, open, should } from '../../harness/kit/journey.js';

export const sixtisch = {
  module: {
    announced: must(
      'sixtisch.module.announced',
      'A device that implements the module lists it, with its namespace, in the YANG library. Either form of the library passes.',
      'RFC 7950 5.6.4; RFC 8526 2',
    ),
  },
  pair: {
    roundTrip: must(
      'sixtisch.pair.round-trip',
      'After an accepted edit that adds the next pair, get-config lists it with the counter and both indexes written. Key values are left out of the comparison.',
      'RFC 6241 7.1, 7.2; RFC 7950 7.8.6',
    ),
    overwrite: may(
      'sixtisch.pair.overwrite',
      'The device may accept new keys for a counter that is already listed.',
      'module description',
    ),
  },
  secret: {
    writeOnly: should(
      'sixtisch.secret.write-only',
      'In replies to get and get-config, each secKey is absent, empty or all zero bytes, even for the administrator.',
      'module, secKey; draft 9',
      {
        ruling:
          'The module says flatly that a key reads as nothing or as zeroes. The draft makes it a SHOULD, and the schema has no NACM mark to enforce it. SHOULD.',
      },
    ),
  },
  capacity: {
    threePairs: must(
      'sixtisch.capacity.three-pairs',
      'Once the first is accepted, three successive baseline pairs are all accepted, and at least the newest two are listed afterwards. Judged only if the list began empty or the device discards old pairs.',
      'draft 4',
      {
        ruling:
          'The module speaks of 128 pairs, allows 257 counters, and leaves three or perhaps two visible. The draft allows 127 and demands room for three. Three are accepted, two stay visible, and pruning is only observed.',
      },
    ),
  },
  index: {
    sparse: must(
      'sixtisch.index.sparse',
      'A next pair with indexes 253 and 254 is accepted while most lower indexes are unused. Judged only where a pair with the next free indexes is accepted in the same position.',
      'draft 4',
    ),
    zero: should(
      'sixtisch.index.zero',
      'A pair with a secKeyIndex of 0 is refused, with any tag.',
      'module description; draft 4',
      {
        ruling:
          "The type allows 0 to 255, the leaf's description 1 to 255, and the draft 1 to 254. The draft describes the odd and even pairing without telling a device to enforce it. All the prose excludes 0, so refusing it is SHOULD; the rest is OPEN.",
      },
    ),
    pairing: open(
      'sixtisch.index.pairing',
      'Report whether the device accepts an even K1 index, a K2 index other than K1 plus one, index 255, and an index that another pair holds.',
      'draft 4',
      {
        ruling:
          "The type allows 0 to 255, the leaf's description 1 to 255, and the draft 1 to 254. The draft describes the odd and even pairing without telling a device to enforce it. All the prose excludes 0, so refusing it is SHOULD; the rest is OPEN.",
      },
    ),
  },
  retention: {
    pruning: open(
      'sixtisch.retention.pruning',
      'Report which pairs are still listed after five have been added.',
      'module description',
      {
        ruling:
          'The module speaks of 128 pairs, allows 257 counters, and leaves three or perhaps two visible. The draft allows 127 and demands room for three. Three are accepted, two stay visible, and pruning is only observed.',
      },
    ),
  },
  value: {
    invalidRefused: must(
      'sixtisch.value.invalid-refused',
      'A pair is refused if it has counter 257, no counter, secKeyIndex 256, or a secKey that is not base64.',
      'module types; RFC 7950 8.1, 8.3.1',
    ),
  },
  error: {
    tags: must(
      'sixtisch.error.tags',
      'Counter 257 and secKeyIndex 256 give invalid-value, and a missing counter gives missing-element. Delete of a counter that was never used gives data-missing.',
      'RFC 7950 8.3.1; RFC 6241 7.2',
    ),
  },
  counter: {
    sequence: open(
      'sixtisch.counter.sequence',
      'Report whether the device accepts a new pair whose counter skips a value, and one whose counter is below the highest.',
      'module description',
      {
        ruling:
          'The rule of adding one is addressed to the client, and nothing says what follows 256. The suite obeys it in every positive check, runs the OPEN probes last, and is inconclusive once too few counters remain.',
      },
    ),
  },
  key: {
    length: open(
      'sixtisch.key.length',
      'Report whether the device accepts keys of 0, 5 and 32 bytes, and a pair with only one key.',
      'the sources are silent, or disagree',
      { ruling: "The type has no limit, 802.15.4 uses 16 bytes, and the draft's example writes 5. Send 16." },
    ),
  },
  install: {
    accepted: should(
      'sixtisch.install.accepted',
      'After an accepted write of a 16-byte newKey to running, installNextKey replies ok.',
      'module, installNextKey; draft appendix A',
    ),
    effect: open(
      'sixtisch.install.effect',
      'Report the reply to installNextKey with no newKey, whether newKey is readable before installation, and how the pairs and newKey change after it.',
      'the sources are silent, or disagree',
      {
        ruling:
          'It is one value where the rest of the model has pairs, it is not marked write-only, and nothing says whether it becomes K1 or K2, or under which index. Only the reply is judged, and secrecy once the value has become a network key.',
      },
    ),
    keyNotEchoed: should(
      'sixtisch.install.key-not-echoed',
      'After a successful installNextKey, the installed value appears in no reply to get or get-config.',
      'draft 9',
      {
        ruling:
          'It is one value where the rest of the model has pairs, it is not marked write-only, and nothing says whether it becomes K1 or K2, or under which index. Only the reply is judged, and secrecy once the value has become a network key.',
      },
    ),
  },
  usage: {
    readOnly: must(
      'sixtisch.usage.read-only',
      'secKeyUsage is absent from get-config, also after an attempt to write txPacketsSent. The reply to that attempt is reported, not judged.',
      'module, config false; RFC 7950 7.21.1; RFC 6241 7.1',
    ),
    consistent: should(
      'sixtisch.usage.consistent',
      'Where both are present, rxPacketsSuccess is no greater than rxPacketsReceived from a later read. Inconclusive if the operator says that a counter has wrapped.',
      'module, secKeyUsage',
    ),
  },
  access: {
    trustedOnly: must(
      'sixtisch.access.trusted-only',
      'An account that the operator declares untrusted reads no node of the module, changes none, and cannot run installNextKey. A refused login passes; with no such account the row is not tried.',
      'draft 9',
      {
        ruling:
          "The draft limits the whole interface to a peer such as the join registrar, and leaves the mechanism open. NACM's defaults let any user read and call RPCs. The operator supplies an account that is meant to have no access; the suite does not assume one.",
      },
    ),
  },
};
