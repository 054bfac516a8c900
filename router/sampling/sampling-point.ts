import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { isIPv6 } from 'node:net';
import { DataError } from '../datastore/data-error.js';
import type { Datastore } from '../datastore/datastore.js';
import { state, type StateLeaf } from '../datastore/leaves.js';
import { pathOf, pathText } from '../datastore/path.js';
import { POSITION } from '../datastore/schema.js';
import type { Subtree } from '../datastore/subtree.js';
import type { Chassis } from '../system/chassis.js';
import type { Clock } from '../system/clock.js';
import { INGRESS, satisfies } from './filters.js';
import { ACTIONS, encodeSample, formatLeaves, PORTS, USUAL_FIELDS, type Field, type Sample } from './format.js';
import { OFFERED_FILTERS } from './model.js';

const POINT = ['points', { name: 'chip0' }] as const;
const LIMITS = {
  'min-ratio': 1,
  'max-ratio': 1_000_000,
  'max-samplers': 4,
  'max-filters': 4,
  'max-frame-length-copy': 128,
  'max-frame-depth-inspect': 128,
};

/** The router forwards nothing. It takes each datagram on one UDP port for a whole Ethernet frame, and samples those. */
export class SamplingPoint {
  fields: readonly Field[] = USUAL_FIELDS;
  private socket: Socket | undefined;
  private matches = new Map<string, number>();

  constructor(private readonly parts: { chassis: Chassis; clock: Clock; datastore: Datastore }) {
    const { datastore } = parts;
    datastore.change((edit) => edit.update(pathOf([POINT]), LIMITS), 'ietf');
    datastore.constrain((candidate) => this.flaws(candidate));
    datastore.provide(() => this.telemetry(), 'ietf');
    datastore.onChange(() => (this.matches = new Map()));
  }

  /** Resolves to the port for frames. Samples leave from it too, so on loopback they can reach nothing else. */
  async start(host: string): Promise<number> {
    const socket = (this.socket = createSocket(isIPv6(host) ? 'udp6' : 'udp4'));
    this.parts.chassis.once('off', () => socket.close());
    await once(socket.bind(0, host), 'listening');
    socket.on('error', () => undefined).on('message', (frame) => this.parts.chassis.isUp && this.receive(frame));
    return socket.address().port;
  }

  samplers(): Subtree[] {
    return this.parts.datastore.tree().entries('points', 'samplers');
  }

  selects(sampler: Subtree, frame: Buffer): boolean {
    return sampler.entries('filters').every((filter) => satisfies(frame, filter));
  }

  sampleOf(frame: Buffer): Sample {
    return {
      'ingress-port': BigInt(PORTS[INGRESS]),
      'timestamp-nsec': this.parts.clock.now(),
      action: BigInt(ACTIONS.forwarded),
      'frame-length': BigInt(frame.length),
      padding: 0n,
      'frame-payload': frame.subarray(0, LIMITS['max-frame-length-copy']),
    };
  }

  send(sampler: Subtree, datagram: Buffer): void {
    const destination = sampler.at('destination', 'udp-parameters');
    const port = destination.number('destination-port');
    if (port) this.socket?.send(datagram, port, destination.text('destination-ip'), () => undefined);
  }

  private receive(frame: Buffer): void {
    for (const sampler of this.samplers().filter((candidate) => this.selects(candidate, frame))) {
      const id = pathText(sampler.path);
      const count = (this.matches.get(id) ?? 0) + 1;
      this.matches.set(id, count);
      if (count % (sampler.number('ratio') ?? 1) === 0)
        this.send(sampler, encodeSample(this.fields, this.sampleOf(frame)));
    }
  }

  private telemetry(): StateLeaf[] {
    const entries = (list: string, leaf: string, values: readonly string[]): StateLeaf[] =>
      values.flatMap((value, index) => state([POINT, [list, { [POSITION]: `${index}` }]], { [leaf]: value }));
    return [
      ...entries('interface', 'if', Object.keys(PORTS)),
      ...entries('filters', 'filter', OFFERED_FILTERS),
      ...this.samplers().flatMap(({ path }) => formatLeaves(path, this.fields)),
    ];
  }

  private *flaws(candidate: Subtree): Generator<DataError> {
    const [point, ...others] = candidate.entries('points');
    if (!point || others.length > 0 || Object.entries(LIMITS).some(([name, limit]) => point.number(name) !== limit)) {
      yield new DataError('invalid-value', 'the points and their limits are those of the hardware');
      return;
    }
    const samplers = point.entries('samplers');
    if (samplers.length > LIMITS['max-samplers']) yield new DataError('resource-denied', 'there are too many samplers');
    for (const sampler of samplers) {
      const filters = sampler.entries('filters');
      if (filters.length > LIMITS['max-filters']) yield new DataError('resource-denied', 'there are too many filters');
      if ((sampler.number('ratio') ?? 1) > LIMITS['max-ratio'])
        yield new DataError('invalid-value', 'the ratio is above max-ratio');
      if (filters.some((filter) => !OFFERED_FILTERS.includes(filter.text('type') ?? '')))
        yield new DataError('invalid-value', 'the point does not offer that filter');
    }
  }
}
