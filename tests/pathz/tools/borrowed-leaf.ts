// The only way in which a pathz journey writes. Even a Set that ought to be denied may be carried out.
import { readPlace, splitLeaf, type Change } from '../../../harness/kit/changes.js';
import { bearsTestName, testText, type Dut } from '../../../harness/kit/device.js';
import type { SetOperation } from '../../../harness/kit/gnmi.js';
import { answerText, orRefusal, RpcError } from '../../../harness/kit/grpc.js';
import { NotApplicable, NotTried, orSkip, Skip } from '../../../harness/kit/journey.js';
import { journalLeaf } from '../../common/interfaces.js';
import type { PathzFrame } from './frame.js';
import { attempted } from './own-reads.js';
import { HOSTNAME } from './policies.js';

const borrowed = new WeakMap<PathzFrame, Map<string, BorrowedLeaf>>();

/** The host name or a description, whose value has been read and is in the journal. */
export class BorrowedLeaf {
  private change: Change | undefined;
  /** Once a test may have deleted it, its absence is no longer the operator's doing. */
  private mayBeDeleted = false;

  static async of(frame: PathzFrame, path: string): Promise<BorrowedLeaf> {
    const leaves = borrowed.get(frame) ?? new Map<string, BorrowedLeaf>();
    const leaf = leaves.get(path) ?? new BorrowedLeaf(frame, path, await valueOf(frame.dut, path));
    borrowed.set(frame, leaves.set(path, leaf));
    return leaf;
  }

  private constructor(
    private readonly frame: PathzFrame,
    readonly path: string,
    /** The operator's latest. */
    private value: string | undefined,
  ) {
    this.journal();
  }

  get isSet(): boolean {
    return this.value !== undefined;
  }

  /** To be sent at once. Without a text it changes nothing: it writes the operator's value, or deletes one that is not there. */
  async operation(text?: string): Promise<SetOperation> {
    if (!this.frame.isTesterOut) await orSkip(this.read());
    const { path } = this;
    const value = text === undefined ? this.value : testText(text);
    return value === undefined ? { kind: 'delete', path } : { kind: 'update', path, json: JSON.stringify(value) };
  }

  /** Writes a test text, or deletes the leaf. To be sent soon after a `read`, and only for a description. */
  testOperation(kind: SetOperation['kind'], text = ''): SetOperation {
    const { path } = this;
    this.mayBeDeleted ||= kind === 'delete';
    return kind === 'delete' ? { kind, path } : { kind, path, json: JSON.stringify(testText(text)) };
  }

  /** For a set-up, so a refusal is thrown as a skip. */
  async writeAsTester(kind: SetOperation['kind'], text?: string): Promise<void> {
    await this.read();
    const answer = await orRefusal(this.frame.dut.gnmi.set(this.testOperation(kind, text)));
    if (answer instanceof RpcError) throw new NotTried(`the suite's own gNMI Set was ${answerText(answer)}`);
  }

  /** Throws a skip if the suite cannot read it. */
  async read(): Promise<string | undefined> {
    const now = await attempted(valueOf(this.frame.dut, this.path));
    if (now instanceof Skip) throw now;
    this.followOperator(now);
    return now;
  }

  /** Somebody else may have changed the leaf, and then it is their value that has to stay or come back. */
  private followOperator(now: string | undefined): void {
    if (now === this.value) return;
    // A policy that hides a leaf makes it look absent, and may be enforced for a while after its end.
    if (now === undefined ? this.frame.hasLeftTesterOut || this.mayBeDeleted : bearsTestName(now)) return;
    this.value = now;
    this.journal();
  }

  private journal(): void {
    const { frame, path, value, change } = this;
    this.change = journalLeaf(frame.context, 'description', path, value, change);
  }
}

/** Absent only if the device shows the leaf's container or, for a subinterface that is not there, its interface. */
async function valueOf(dut: Dut, path: string): Promise<string | undefined> {
  const value = await readPlace(dut, { read: 'gnmi', path, isLeaf: true });
  if (typeof value === 'string') return value;
  if (path === HOSTNAME) throw new NotApplicable(`${HOSTNAME} is not set`);
  const container = splitLeaf(path.replace(/\/subinterfaces\/subinterface\[\w+=\w+\]/, ''))?.container ?? path;
  if (value === undefined && (await readPlace(dut, { read: 'gnmi', path: container })) !== undefined) return undefined;
  throw new NotTried(
    `the device does not show ${container}, so a change there could not be undone (profile.interfaces)`,
  );
}
