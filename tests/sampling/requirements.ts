// In `source`, "module" is ietf-sampled-streaming of 2019-06-25, and "draft" is draft-gray-sampled-streaming-00.
import { must, open, should } from '../../harness/kit/journey.js';

export const sampling = {
  points: {
    listed: should(
      'sampling.points.listed',
      "Reading the device's state shows at least one point, and each point has its interfaces, min-ratio and max-ratio.",
      'draft 3',
    ),
    minimum: should(
      'sampling.points.minimum',
      'Some point accepts ratio 1 and two samplers with different ratios, offers the interfaces and action filters, and advertises no copy limit below 128 octets. Its format has action, frame-length and frame-payload fields.',
      'draft 4',
    ),
  },
  sampler: {
    roundTrip: must(
      'sampling.sampler.round-trip',
      "After an accepted edit, get-config shows the sampler's destination and ratio as written, and no stream-format. Once deleted, the sampler is no longer listed.",
      'RFC 6241 7.1, 7.2',
    ),
    invalidRefused: must(
      'sampling.sampler.invalid-refused',
      'A new sampler is refused if it lacks ratio, destination type, destination-ip or destination-port, or if it has ratio 0 or port 70000.',
      'module; RFC 7950 8.1, 8.3',
    ),
  },
  filter: {
    whenFalse: must(
      'sampling.filter.when-false',
      'A filter that carries the value of another type, such as version under type action, is refused. Accepting the edit and dropping the leaf fails.',
      'module; RFC 7950 8.3.1, 8.3.2',
    ),
    defective: open(
      'sampling.filter.defective',
      'Report whether the device accepts and keeps frame-length under type frame-size, an address under each address type, and ip-v4-ttl or ip-v4-prot with no value.',
      'the sources are silent, or disagree',
      {
        ruling:
          'The leaf `frame-length` depends on filter type `frame-length`, but that type is called `frame-size`. As written, the leaf can never exist. Both refusing and accepting it under `frame-size` are right. The reference router accepts it. Four `when` clauses join comparisons with the XPath union operator: those of `ipv4-address`, `ipv6-address`, `port-mappings` and `timestamp`. A union of a string is a type error. libyang 2.1.30 loads the module but rejects data with an `ipv4-address`, and netconfd keeps the leaf for only one of its two types. Read them as "or", and never fail a device for refusing or omitting these nodes. The MUST rows on filters use other types. `ip-v4-ttl` and `ip-v4-prot` have no leaf to hold one, and no filter\'s value is mandatory. OPEN. The descriptions of the IPv6 filters say IPv4, and that of `egress-port` says incoming; go by the names.',
      },
    ),
    allApply: must(
      'sampling.filter.all-apply',
      'With accepted ip-version or frame-payload filters in force, no test frame that fails one of them is sampled. Judged after the settle time, and only if frames that satisfy them all are sampled.',
      'module, filters (definition)',
    ),
  },
  error: {
    tags: must(
      'sampling.error.tags',
      'Ratio 0 and port 70000 give invalid-value, and a refused value of another filter type gives unknown-element. Create of an existing sampler gives data-exists.',
      'RFC 7950 8.3.1; RFC 6241 7.2',
    ),
  },
  limits: {
    enforced: open(
      'sampling.limits.enforced',
      "Report the reply to a ratio outside the point's bounds, a filter type that it does not offer, one sampler too many, and a sampler under an invented point.",
      'draft 3',
      {
        ruling:
          'The list of points and its six limits are configuration in the schema, while the draft treats them as facts about the hardware and names no error for exceeding them. The suite never writes the limits, stays inside them in positive checks, and deletes samplers, not existing points. A device may refuse a request that is within the limits, which is inconclusive.',
      },
    ),
  },
  format: {
    published: must(
      'sampling.format.published',
      'While a sampler is sending datagrams, reading its state returns a stream-format with at least one field.',
      'draft 4',
    ),
    variablePosition: open(
      'sampling.format.variable-position',
      'Report how many fields have size 0, whether such a field is last, and whether any field lacks a size or a type.',
      'the sources are silent, or disagree',
      {
        ruling:
          'The module allows size 0 only in the last field. The draft forbids a client to assume that the payload is last. The decoder handles one such field anywhere. With several, or a field without a size, the rows on content are inconclusive. A field without a type is treated as padding.',
      },
    ),
  },
  stream: {
    delivered: should(
      'sampling.stream.delivered',
      'When matching frames pass the point, datagrams arrive at the configured address and port.',
      'draft 3',
    ),
    matchesFormat: must(
      'sampling.stream.matches-format',
      'No datagram is shorter than the fixed fields. In a sample of a test frame, the decoded frame-payload has the marker at the offset where it was sent.',
      'draft 4',
      {
        ruling:
          "The list of fields has no position leaf, and neither source states a byte order or how a mapping's bytes align with a narrow field. Use the order of the reply, and network order as in the draft's diagram. Before failing a value, try little-endian for whole-octet fields and left-aligned mapping values; if one reading fits every sample, pass with a note. Nothing says whether the copy and the length count the Ethernet header, or whether the copy is taken before forwarding rewrites it. Offsets and lengths may count from the Ethernet header or from the IP header, as long as all samples agree, and bytes before the marker are not compared. Cutting the payload short, or padding a fixed-size one, is no fault. Recognise a test frame by searching the datagram for its marker at each of the 8 bit shifts, so that a wrong format is not mistaken for other traffic.",
      },
    ),
    frameLength: must(
      'sampling.stream.frame-length',
      'In a sample of a test frame, a frame-length field equals the octets sent, with or without the 4 of the frame check sequence, even if the payload is cut short. Only lengths that fit the field are judged.',
      'draft 4; module, frame-length',
      {
        ruling:
          "The list of fields has no position leaf, and neither source states a byte order or how a mapping's bytes align with a narrow field. Use the order of the reply, and network order as in the draft's diagram. Before failing a value, try little-endian for whole-octet fields and left-aligned mapping values; if one reading fits every sample, pass with a note. Nothing says whether the copy and the length count the Ethernet header, or whether the copy is taken before forwarding rewrites it. Offsets and lengths may count from the Ethernet header or from the IP header, as long as all samples agree, and bytes before the marker are not compared. Cutting the payload short, or padding a fixed-size one, is no fault. Recognise a test frame by searching the datagram for its marker at each of the 8 bit shifts, so that a wrong format is not mistaken for other traffic.",
      },
    ),
    ingressPort: must(
      'sampling.stream.ingress-port',
      'In a sample of a test frame, an ingress-port value that has a mapping names the interface where the frame entered, or one layered above or below it. A value with no mapping is only reported.',
      'draft 4; module, port-mappings',
      {
        ruling:
          "The list of fields has no position leaf, and neither source states a byte order or how a mapping's bytes align with a narrow field. Use the order of the reply, and network order as in the draft's diagram. Before failing a value, try little-endian for whole-octet fields and left-aligned mapping values; if one reading fits every sample, pass with a note.",
      },
    ),
    action: should(
      'sampling.stream.action',
      'An action value has a mapping, and for a test frame known to have been forwarded its meaning is forwarded or remarked.',
      'draft 4; module, action-mappings',
    ),
    timestamp: open(
      'sampling.stream.timestamp',
      'Report the advertised epoch, how often the field wraps, and whether the gaps between samples agree with the gaps between frames.',
      'the sources are silent, or disagree',
      {
        ruling:
          "The draft's own 24-bit count of nanoseconds wraps about every 17 ms, and wrapping and clock accuracy are not discussed. OPEN.",
      },
    ),
    sourcePort: open(
      'sampling.stream.source-port',
      'Report the UDP source port, and whether it is the same for all samplers.',
      'draft 3, 5',
      {
        ruling:
          'The draft requires an IANA port by default and the module requires it always, but the draft leaves the number as a placeholder. Accept any source port.',
      },
    ),
    stops: should(
      'sampling.stream.stops',
      'Frames sent after the sampler is deleted and a settle time (default 30 s) has passed produce no samples.',
      'module, samplers',
    ),
    ratio: open(
      'sampling.stream.ratio',
      'Report how many samples arrive for a known number of frames, at the lowest ratio and at a higher one.',
      'the sources are silent, or disagree',
      { ruling: 'It is described as requested, with no method or tolerance, and UDP may lose samples. OPEN.' },
    ),
  },
};
