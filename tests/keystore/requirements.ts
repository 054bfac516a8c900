// In `source`, "review" is a published review of draft-ietf-netconf-keystore-02.
import { must, open, should } from '../../harness/kit/journey.js';

export const keystore = {
  store: {
    roundTrip: must(
      'keystore.store.round-trip',
      'After an accepted edit, get-config lists the key, certificate and bag entries by name, and any public-key or cert-data it returns holds the key or certificates written. Once deleted, they are no longer listed.',
      'RFC 6241 7.1, 7.2; RFC 9642; RFC 9641',
    ),
  },
  name: {
    duplicate: must(
      'keystore.name.duplicate',
      'Operation create on the name of an existing key, or of a certificate under the same key, fails with data-exists and leaves the entry unchanged.',
      'RFC 6241 7.2; RFC 7950 7.8.6',
    ),
  },
  cert: {
    nameScope: must(
      'keystore.cert.name-scope',
      'Two keys can each hold a certificate of the same name. Judged only if the same edit is accepted with two different names.',
      'RFC 9640, certificate list keyed within each key; RFC 7950 7.8.2; review',
    ),
    dataMandatory: must(
      'keystore.cert.data-mandatory',
      'A new certificate entry with a name and no cert-data is refused, under a key and in a bag.',
      'RFC 9640 and RFC 9641, mandatory cert-data; RFC 7950 8.1; review',
    ),
    keyMismatch: must(
      'keystore.cert.key-mismatch',
      'A certificate for some other public key is refused under a key whose public-key is configured.',
      'RFC 9640, asymmetric-key-pair-with-certs-grouping',
      {
        ruling:
          'RFC 9640 obliges the device to check that keys and certificates match, without naming a moment or an error. Any rpc-error from the edit or the commit passes. A device that takes the edit but keeps the entry out of its operational datastore also passes, with a note. The suite always supplies the public key, since it is optional and the check is defined against it.',
      },
    ),
    cmsContent: open(
      'keystore.cert.cms-content',
      'Report whether the device accepts as cert-data a bare X.509 certificate, a trust-anchor CMS with no root, and an end-entity CMS with an unrelated extra certificate.',
      'RFC 9640, CMS typedefs; review',
      {
        ruling:
          'The typedefs put MUSTs on the value but never tell the device to inspect it. The suite sends conforming values and the negative cases are OPEN. The reference router refuses them.',
      },
    ),
  },
  key: {
    pairMismatch: must(
      'keystore.key.pair-mismatch',
      'A cleartext private key sent together with the public key of a different pair is refused.',
      'RFC 9640, asymmetric-key-pair-grouping; review',
      {
        ruling:
          'RFC 9640 obliges the device to check that keys and certificates match, without naming a moment or an error. Any rpc-error from the edit or the commit passes. A device that takes the edit but keeps the entry out of its operational datastore also passes, with a note. The suite always supplies the public key, since it is optional and the check is defined against it.',
      },
    ),
    structure: must(
      'keystore.key.structure',
      'A new key is refused if it has no private-key case, two cases, a cleartext value without private-key-format, or a format identity that no module defines.',
      'RFC 9640, private-key-grouping; RFC 7950 8.1; review',
    ),
    formatMismatch: should(
      'keystore.key.format-mismatch',
      'A key whose bytes are not in its declared format is refused. The cases are random bytes as ec-private-key-format and a DER SubjectPublicKeyInfo as ssh-public-key-format.',
      'RFC 9640, format leaves; review',
    ),
  },
  feature: {
    absent: must(
      'keystore.feature.absent',
      'An edit holding a node whose feature the device does not advertise, such as cleartext-private-key or symmetric-keys, is refused.',
      'RFC 7950 8.1, 8.3.1; review',
    ),
  },
  error: {
    tags: must(
      'keystore.error.tags',
      'Refusals carry the error-tag of RFC 7950 for an unknown identity, two cases, a missing case, a missing format leaf, a disabled feature and a reference to a missing key. Where one request breaks several rules, the tag of any of them passes.',
      'RFC 7950 8.3.1, 15.4, 15.5, 15.6',
      {
        ruling:
          'A wrong tag fails only keystore.error.tags (keystore.name.duplicate apart), and error-app-tag is reported but not judged. A cleartext value without a format can also be seen as undecodable, so invalid-value passes there.',
      },
    ),
  },
  algorithm: {
    unsupported: open(
      'keystore.algorithm.unsupported',
      'Report the outcome and error-tag for a well-formed key of a rare kind, such as one on brainpoolP160r1, and whether the device publishes any list of supported algorithms.',
      'review; RFC 9642 is silent',
    ),
  },
  hidden: {
    notReadable: must(
      'keystore.hidden.not-readable',
      'A key that a datastore shows as hidden has no cleartext or encrypted value beside it in that reply, even for an administrator. Not applicable if there is no hidden key.',
      'RFC 9640, hidden-private-key; RFC 7950 8.1; review',
    ),
    create: open(
      'keystore.hidden.create',
      'Report what happens when a client configures hidden-private-key under a name that matches no built-in key.',
      'RFC 9640 leaves creation out of scope; RFC 9642 3; review',
    ),
  },
  nacm: {
    readDenied: must(
      'keystore.nacm.read-denied',
      'With NACM enabled, no reply to the restricted account contains cleartext-private-key, cleartext-symmetric-key or cert-data.',
      'RFC 9640, default-deny-all; RFC 8341 3.4.5',
      {
        ruling:
          'The security considerations advise against returning them in ordinary use, while NACM lets a permitted user read them. For the administrator, both presence and absence are right.',
      },
    ),
    writeDenied: must(
      'keystore.nacm.write-denied',
      "With NACM enabled, the restricted account's attempt to add a key or a bag is refused and changes nothing.",
      'RFC 9642 and RFC 9641, default-deny-write; RFC 8341 3.4.5',
    ),
  },
  sshKey: {
    encoding: must(
      'keystore.ssh-key.encoding',
      'An accepted public key in ssh-public-key-format reads back as the same key, and while it is labelled with that format its bytes are an SSH key blob, not DER or text.',
      'RFC 9640, ssh-public-key-format (definition); RFC 4253 6.6; review',
    ),
  },
  reference: {
    integrity: must(
      'keystore.reference.integrity',
      'A reference to a key that exists nowhere on the device is refused, and so is deleting a configured key while a reference to it remains. Needs an SSH host key or an encrypted key to do the referring.',
      'RFC 9642, leafref typedefs; RFC 7950 8.1, 9.9',
    ),
  },
  bag: {
    unreferenced: open(
      'keystore.bag.unreferenced',
      "Report whether a key placed only in a bag that nothing refers to lets the suite's own account log in over SSH.",
      "review; RFC 9641 leaves a bag's meaning to its user",
    ),
  },
  csr: {
    signed: must(
      'keystore.csr.signed',
      'A successful generate-csr returns a p10-csr that carries the subject and public key supplied, with a signature that verifies under the stored key.',
      'RFC 9640, generate-csr (definition); RFC 2986 4.2',
    ),
  },
};
