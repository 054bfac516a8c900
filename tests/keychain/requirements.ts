// In `source`, "model" is openconfig-keychain 0.5.0, and "gNMI" the gNMI specification 0.10.0.
import { must, open, should } from '../../harness/kit/journey.js';

export const keychain = {
  config: {
    roundTrip: must(
      'keychain.config.round-trip',
      'After an accepted Set of a new keychain, Get of its config returns the name, key ids, algorithms and lifetimes that were written. secret-key is left out of the comparison.',
      'gNMI 3.3, 3.4.4',
    ),
  },
  state: {
    mirrorsConfig: should(
      'keychain.state.mirrors-config',
      'Within the settle time, the state containers show the configured name, key ids, algorithms and send lifetimes.',
      'model, state containers',
    ),
  },
  secret: {
    notEchoed: should(
      'keychain.secret.not-echoed',
      'A secret written as plain text appears in no Get or Subscribe response, under config or state. A different string or an absent leaf both pass.',
      'model, secret-key',
      {
        ruling:
          'The model has the client supply the secret already encrypted, but names no scheme; featureprofiles writes plain text. A device that takes the input for ciphertext may rightly return it unchanged. The row is SHOULD, it is not applicable when the operator declares that secrets are supplied encrypted, and no other row compares secrets. The reference router returns an opaque string.',
      },
    ),
  },
  support: {
    values: open(
      'keychain.support.values',
      'Report which of these the device accepts and how each reads back: decimal and hex key ids, the largest uint64 id, each algorithm, tolerance as a number, as FOREVER and unset.',
      'model, crypto-algorithm',
      {
        ruling:
          "Version 0.4.0 of the model used hex without a prefix, 0.5.0 requires `0x`, and the leaf's description still mentions the old type. Send only the 0.5.0 form, never use bare hex as the invalid example, and compare hex without regard to case. Nothing says whether `1` and `0x01` are one key, so never put both in one keychain. The description suggests 0, but the schema declares no default. For an unset tolerance, absent and 0 are both right.",
      },
    ),
  },
  json: {
    integers: must(
      'keychain.json.integers',
      'In JSON_IETF values from the device, key-id, start-time and end-time are JSON strings, and a numeric tolerance is a JSON number.',
      'gNMI 2.3.1; RFC 7951 6.1, 6.10',
    ),
    identityref: must(
      'keychain.json.identityref',
      'In JSON_IETF values from the device, a standard crypto-algorithm is qualified with the module name openconfig-keychain-types.',
      'gNMI 2.3.1; RFC 7951 6.8',
    ),
    lenientInput: open(
      'keychain.json.lenient-input',
      'Report whether a JSON_IETF Set is accepted with an unqualified identity, and with a key-id given as a JSON number.',
      'the sources are silent, or disagree',
      {
        ruling:
          'The JSON examples in featureprofiles write `AES_256_CMAC` without a module, which RFC 7951 does not allow for this leaf. The suite sends the qualified form and only observes whether others are accepted. Outside the two MUST rows on JSON, it reads either form, so that one encoding fault fails one row.',
      },
    ),
  },
  set: {
    updateMerges: must(
      'keychain.set.update-merges',
      'An accepted update that carries only a new key adds it and leaves the existing keys in place.',
      'gNMI 3.4.4',
    ),
    replacePrunes: must(
      'keychain.set.replace-prunes',
      'After an accepted replace of a keychain, keys that the new value omits are gone from its config.',
      'gNMI 3.4.4',
    ),
    order: must(
      'keychain.set.order',
      'After one accepted Set that both deletes a key and updates that same key, the key exists with the updated values. The response holds one UpdateResult for each operation.',
      'gNMI 3.4, 3.4.2',
    ),
    invalidRefused: must(
      'keychain.set.invalid-refused',
      'A Set fails and changes nothing if it holds tolerance SOMETIMES, key-id not-a-key, a start-time that is not a number, or an algorithm that no module defines. Any error status passes.',
      'gNMI 3.4.4, 3.4.7; RFC 7950 8.1',
    ),
    atomic: must(
      'keychain.set.atomic',
      'When a Set holding a valid operation and then an invalid one fails, the valid operation has no effect on the config read afterwards.',
      'gNMI 3.4.3',
    ),
    keyConflict: must(
      'keychain.set.key-conflict',
      'A Set whose path names one keychain while the name leaves in its value name another fails with InvalidArgument or Aborted.',
      'gNMI 3.4.5',
      {
        ruling:
          'Section 3.4.7 asks for Aborted overall and also for a code specific to the fault. It also wants per-operation errors, in a field that the protobuf has deprecated and a response that a failed RPC cannot carry. Either code passes, and per-operation errors are not checked.',
      },
    ),
  },
  delete: {
    recursive: must(
      'keychain.delete.recursive',
      'Deleting an unreferenced keychain removes it and its keys from config. Deleting it a second time also returns OK.',
      'gNMI 3.4.6',
    ),
  },
  error: {
    codes: should(
      'keychain.error.codes',
      'A Set with a value outside its type ends with InvalidArgument or Aborted. A Get of a keychain that does not exist ends with NotFound.',
      'gNMI 3.3.4, 3.4.7',
      {
        ruling:
          'Section 3.4.7 asks for Aborted overall and also for a code specific to the fault. It also wants per-operation errors, in a field that the protobuf has deprecated and a response that a failed RPC cannot carry. Either code passes, and per-operation errors are not checked.',
      },
    ),
  },
  lifetime: {
    defaultSymmetric: should(
      'keychain.lifetime.default-symmetric',
      'For a key with a send lifetime and no configured send-and-receive, a Get of that state leaf returns true.',
      'model, send-and-receive; gNMI 3.3.4',
    ),
    asymmetric: should(
      'keychain.lifetime.asymmetric',
      'With send-and-receive false and a different receive lifetime, the device either refuses the Set or shows false and that receive lifetime in state.',
      'model, send-and-receive',
    ),
    unusual: open(
      'keychain.lifetime.unusual',
      'Report what the device does with an end-time before the start-time, a time that is not a whole second, and a receive lifetime while send-and-receive is true.',
      'model is silent',
    ),
  },
  subscribe: {
    once: must(
      'keychain.subscribe.once',
      'An accepted ONCE subscription to the keychain delivers its key ids, then sync_response true, and then the device ends the RPC.',
      'gNMI 3.5.1.5.1',
    ),
    onChange: must(
      'keychain.subscribe.on-change',
      'An accepted ON_CHANGE subscription delivers the existing keys before sync_response, then an update for a key that is added and a delete covering a key that is removed. Not applicable if the device refuses ON_CHANGE here.',
      'gNMI 3.5.1.5.2, 3.5.2.3',
      {
        ruling:
          "A key's removal may be signalled leaf by leaf, at the key, or at an ancestor followed by fresh updates. Apply the notifications to a local copy, deletes first within each, and judge that copy.",
      },
    ),
  },
};
