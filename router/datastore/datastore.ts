import { invalid } from '../basics/status-error.js';
import { violations } from './constraints.js';
import { DataError } from './data-error.js';
import { Edit } from './edit.js';
import type { Config, Leaf, StateLeaf } from './leaves.js';
import { isAtOrBelow, pathOf, pathText, type Path, type Steps } from './path.js';
import { isIn, nodesAlong, type BranchNode, type LeafNode } from './schema.js';
import { Subtree } from './subtree.js';
import type { Scalar, Value } from './types.js';

/** gNMI and the CLI see the OpenConfig models, and NETCONF those of the IETF. */
export type View = 'openconfig' | 'ietf';
export type Scope = 'all' | 'config' | 'state' | 'operational';

/** Configuration, kept as a flat map of leaves, and the state that the router's parts report. */
export class Datastore {
  private config: Config = new Map();
  private readonly providers: Record<View, (() => StateLeaf[])[]> = { openconfig: [], ietf: [] };
  private readonly constraints: ((candidate: Subtree) => Iterable<DataError>)[] = [];
  private readonly tidiers: ((edit: Edit) => void)[] = [];
  readonly schema: BranchNode;
  private readonly validators: ((candidate: Config) => void)[] = [];
  private readonly listeners: (() => void)[] = [];

  constructor(private readonly schemas: Record<View, BranchNode>) {
    this.schema = schemas.openconfig;
    this.constrain((candidate) => violations(schemas.ietf, candidate));
  }

  provide(provider: () => StateLeaf[], view: View = 'openconfig'): void {
    this.providers[view].push(provider);
  }

  constrain(flawsOf: (candidate: Subtree) => Iterable<DataError>): void {
    this.constraints.push(flawsOf);
  }

  /** For what the router itself does to each valid change. */
  tidy(tidier: (edit: Edit) => void): void {
    this.tidiers.push(tidier);
  }

  /** A validator throws to refuse a change. */
  validate(validator: (candidate: Config) => void): void {
    this.validators.push(validator);
  }

  onChange(listener: () => void): void {
    this.listeners.push(listener);
  }

  /** All or nothing. */
  change(describe: (edit: Edit) => void, view: View = 'openconfig'): void {
    const edit = this.draft(view);
    describe(edit);
    for (const validator of this.validators) validator(edit.result);
    const candidate = new Subtree([...edit.result.values()]);
    for (const flawsOf of this.constraints) for (const flaw of flawsOf(candidate)) this.refuse(flaw);
    for (const tidier of this.tidiers) tidier(edit);
    this.config = edit.result;
    for (const listener of this.listeners) listener();
  }

  draft(view: View, config = this.config): Edit {
    return new Edit(this.schemas[view], config, (...args) => this.parse(...args));
  }

  /** Holds the parameters of an RPC against their schema. They may refer to the configuration. */
  checkInput(schema: BranchNode, describe: (edit: Edit) => void): Subtree {
    const edit = new Edit(schema, new Map(), (...args) => this.parse(...args));
    describe(edit);
    const input = new Subtree([...edit.result.values()]);
    for (const flaw of violations(schema, input, this.tree()))
      this.refuse(flaw.appTag === 'instance-required' ? flaw : new DataError('missing-element', flaw.message));
    return input;
  }

  parse(path: Path, { type }: LeafNode, raw: unknown): Scalar {
    const value = type.parse(raw);
    if (value === undefined) throw invalid(`${pathText(path)} must be ${type.description}`);
    return value;
  }

  refuse(flaw: DataError): void {
    throw flaw;
  }

  /** All of the configuration. */
  tree(): Subtree {
    return new Subtree([...this.config.values()]);
  }

  configured(steps: Steps): Value | undefined {
    return this.config.get(pathText(pathOf(steps)))?.value;
  }

  read(pattern: Path, scope: Scope = 'all', view: View = 'openconfig'): Leaf[] {
    const leaves = [
      ...(scope === 'all' || scope === 'config' ? this.config.values() : []),
      ...(scope === 'all' || scope === 'state' ? this.applied(pattern) : []),
      ...(scope === 'config' ? [] : this.operational(view)),
    ].filter(({ path }) => isAtOrBelow(pattern, path) && isIn(this.schemas[view], path));
    // What a part reports of itself outranks what it was configured with.
    return [...new Map(leaves.map((leaf) => [pathText(leaf.path), leaf])).values()];
  }

  operational(view: View = 'openconfig'): Leaf[] {
    return this.providers[view]
      .flatMap((provider) => provider())
      .filter((leaf): leaf is Leaf => leaf.value !== undefined);
  }

  /** Configuration takes effect at once, so each `config` leaf has its twin under `state`. */
  private applied(pattern: Path): Leaf[] {
    return [...this.config.values()].flatMap(({ path, value }) => {
      if (path.at(-2)?.name !== 'config') return [];
      const twin = path.with(-2, { name: 'state', key: {} });
      return isAtOrBelow(pattern, twin) && nodesAlong(this.schema, twin) ? [{ path: twin, value }] : [];
    });
  }
}
