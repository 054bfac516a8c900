import { DataError } from '../datastore/data-error.js';
import type { Datastore } from '../datastore/datastore.js';
import type { Edit } from '../datastore/edit.js';
import { state } from '../datastore/leaves.js';
import { pathOf } from '../datastore/path.js';
import { Subtree } from '../datastore/subtree.js';

const PAIRS = 'ietf6tischkeypairs';
const HALVES = ['ietf6tischkey1', 'ietf6tischkey2'];
const KEY_BYTES = 16;

function counterOf(pair: Subtree): number {
  return pair.number('counter') ?? 0;
}

/** The keys of an 802.15.4 network. The router has no radio, so it only keeps them, and its counters stay at zero. */
export class NetworkKeys {
  capacity = 3;
  current: Buffer | undefined;

  constructor(private readonly datastore: Datastore) {
    datastore.constrain((candidate) => this.flaws(candidate));
    datastore.tidy((edit) => this.discardOldPairs(edit));
    datastore.provide(
      () => state(['secKeyUsage'], { txPacketsSent: 0n, rxPacketsSuccess: 0n, rxPacketsReceived: 0n }),
      'ietf',
    );
  }

  installNextKey(): void {
    const key = this.datastore.tree().bytes('newKey');
    if (!key) throw new DataError('operation-failed', 'there is no newKey');
    this.current = key;
    this.datastore.change((edit) => edit.delete(pathOf(['newKey'])), 'ietf');
  }

  private discardOldPairs(edit: Edit): void {
    const pairs = new Subtree([...edit.result.values()]).entries(PAIRS).sort((a, b) => counterOf(b) - counterOf(a));
    for (const { path } of pairs.slice(this.capacity)) edit.delete(path);
  }

  private *flaws(candidate: Subtree): Generator<DataError> {
    const flaw = (text: string): DataError => new DataError('invalid-value', text);
    const known = this.datastore.tree().entries(PAIRS).map(counterOf);
    const pairs = candidate.entries(PAIRS).sort((a, b) => counterOf(a) - counterOf(b));
    let next = Math.max(0, ...known) + 1;
    for (const pair of pairs) {
      if (!known.includes(counterOf(pair)) && counterOf(pair) !== next++) yield flaw(`the next counter is ${next - 1}`);
      const [first = 0, second = 0] = HALVES.map((half) => pair.number(half, 'secKeyIndex'));
      const isTaken = pairs.some((other) => other !== pair && other.number('ietf6tischkey1', 'secKeyIndex') === first);
      if (first % 2 !== 1 || second !== first + 1 || isTaken)
        yield flaw('K1 needs a free odd index, and K2 the one after it');
      if (HALVES.some((half) => pair.bytes(half, 'secKeyDescriptor', 'secKey')?.length !== KEY_BYTES))
        yield flaw(`a pair needs two keys of ${KEY_BYTES} bytes`);
    }
    if ((candidate.bytes('newKey')?.length ?? KEY_BYTES) !== KEY_BYTES) yield flaw(`newKey needs ${KEY_BYTES} bytes`);
  }
}
