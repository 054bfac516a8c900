import { satisfies } from '../sampling/filters.js';
import { ACTIONS, PORTS, type Sample } from '../sampling/format.js';
import type { Subtree } from '../datastore/subtree.js';
import { editReadings, overlook, replaceTag } from '../seams/data.js';
import { wrap, type Modification } from '../seams/wrap.js';
import { fault } from './fault.js';

function editSamples(edit: (sample: Sample) => Partial<Sample>): Modification {
  return ({ ietf }) =>
    wrap(ietf.sampling, 'sampleOf', (sampleOf, frame) => ({ ...sampleOf(frame), ...edit(sampleOf(frame)) }));
}

export const SAMPLING_FAULTS = [
  fault(
    'sampling.points.listed',
    'A point shows no interfaces',
    editReadings(/^\/points\/interface\//, () => undefined),
  ),
  fault(
    'sampling.points.minimum',
    'At most 64 octets are said to be copied',
    editReadings(/\/max-frame-length-copy$/, () => 64n),
  ),
  fault(
    'sampling.sampler.round-trip',
    'The ratio reads back as the next power of two above it',
    editReadings(/\/samplers\/ratio$/, (value) => 2n ** BigInt(BigInt(String(value)).toString(2).length)),
  ),
  fault('sampling.sampler.invalid-refused', 'A sampler needs no ratio', overlook(/ratio is mandatory/)),
  fault('sampling.filter.when-false', 'A filter may carry the value of another type', overlook(/does not belong with/)),
  fault(
    'sampling.error.tags',
    'Values out of range are refused with bad-element',
    replaceTag('invalid-value', 'bad-element'),
  ),
  fault(
    'sampling.format.published',
    'There is no stream-format',
    editReadings(/\/stream-format\//, () => undefined),
    ['sampling.points.minimum'],
  ),
  fault('sampling.stream.delivered', 'No sample is sent', ({ ietf }) => wrap(ietf.sampling, 'send', () => undefined)),
  fault('sampling.stream.matches-format', 'Each datagram has a header that the format leaves out', ({ ietf }) =>
    wrap(ietf.sampling, 'send', (send, sampler, datagram) => send(sampler, Buffer.concat([Buffer.alloc(2), datagram]))),
  ),
  fault(
    'sampling.stream.frame-length',
    'frame-length is what was copied',
    editSamples((sample) => ({ 'frame-length': BigInt(sample['frame-payload'].length) })),
  ),
  fault(
    'sampling.stream.ingress-port',
    'Frames are said to enter on the other port',
    editSamples(() => ({ 'ingress-port': BigInt(PORTS.eth1) })),
  ),
  fault(
    'sampling.stream.action',
    'Forwarded frames are said to be dropped',
    editSamples(() => ({ action: BigInt(ACTIONS.dropped) })),
  ),
  fault('sampling.stream.stops', 'The last sampler goes on after it is deleted', ({ ietf }) => {
    let last: Subtree[] = [];
    wrap(ietf.sampling, 'samplers', (samplers) => (last = samplers().length > 0 ? samplers() : last));
  }),
  fault('sampling.filter.all-apply', 'One satisfied filter is enough', ({ ietf }) =>
    wrap(
      ietf.sampling,
      'selects',
      (selects, sampler, frame) =>
        selects(sampler, frame) || sampler.entries('filters').some((filter) => satisfies(frame, filter)),
    ),
  ),
];
