// A keychain of the journey's own. /keychains itself is never written.
import { randomBytes } from 'node:crypto';
import { DAY, SECOND } from '../../../harness/kit/basics.js';
import type { Planned } from '../../../harness/kit/changes.js';
import type { Dut } from '../../../harness/kit/device.js';
import { childAt, withoutModule, type SetOperation, type Tree } from '../../../harness/kit/gnmi.js';
import { orRefusal, RpcError, statusName } from '../../../harness/kit/grpc.js';
import { NotApplicable, NotTried, Unmet, type JourneyContext } from '../../../harness/kit/journey.js';
import { GetRequest_DataType as DataType, type Notification } from '../../../proto/gen/gnmi/gnmi_pb.js';
import { uniqueName } from '../../common/yang-model.js';
import { keychain } from '../requirements.js';

export const KEYCHAIN = '/keychains/keychain';
export const KEY = `${KEYCHAIN}/keys/key`;
export const TYPES = 'openconfig-keychain-types';

interface Shape {
  ids: string[];
  algorithm: string;
}

const SHAPES: Shape[] = [
  { ids: ['1', '2', '3'], algorithm: 'HMAC_SHA_256' },
  // As MACsec has them.
  { ids: ['0x01', '0x02', '0x03'], algorithm: 'AES_128_CMAC' },
];

export interface Key {
  'key-id': unknown;
  config: Record<string, unknown>;
  'send-lifetime': { config: Record<string, unknown> };
  'receive-lifetime'?: { config: Record<string, unknown> };
}

/** RFC 7951 wants the module on the outermost members. */
export function json(members: object): string {
  return JSON.stringify(
    Object.fromEntries(Object.entries(members).map(([name, value]) => [`openconfig-keychain:${name}`, value])),
  );
}

export function keysIn(tree: Tree | undefined): Tree[] {
  const keys = childAt(tree, 'keys', 'key');
  return Array.isArray(keys) ? keys : [];
}

/** Hex ids are compared without regard to case, and identities without their module. */
export function plain(value: unknown): string | undefined {
  if (typeof value !== 'string') return undefined;
  return value.startsWith('0x') ? value.toLowerCase() : withoutModule(value);
}

export function idsIn(tree: Tree | undefined): string {
  return (
    keysIn(tree)
      .map((key) => plain(childAt(key, 'key-id')))
      .sort()
      .join(', ') || 'no keys'
  );
}

export function keyIn(tree: Tree | undefined, id: unknown): Tree | undefined {
  return keysIn(tree).find((key) => plain(childAt(key, 'key-id')) === plain(id));
}

function creationOf(name: string): Omit<Planned, 'create'> {
  const remove = [{ do: 'gnmi-delete' as const, path: `${KEYCHAIN}[name=${name}]` }];
  return { kind: 'keychain', description: `keychain ${name}`, source: 'keychains', isNew: true, remove };
}

export async function requireModel({ gnmi }: Dut, isAssumed: boolean): Promise<void> {
  const { lack } = gnmi.dialect;
  if (lack) throw lack.isPortClosed || isAssumed ? gnmi.unserved() : new NotApplicable('the device has no gNMI');
  if (isAssumed) return;
  const answer = await gnmi.capabilities();
  if (answer instanceof RpcError)
    throw new NotTried(
      `Capabilities ends with ${statusName(answer.code)}, so the device's models are not known (profile.keychain.assumed)`,
    );
  if (!answer.supportedModels.some(({ name }) => name.includes('openconfig-keychain')))
    throw new NotApplicable('the device does not announce openconfig-keychain (profile.keychain.assumed)');
}

export class Keychain {
  readonly dut: Dut;
  readonly name = uniqueName();
  readonly path = `${KEYCHAIN}[name=${this.name}]`;
  readonly secret: string;

  /** Writes the baseline. Skips the journey unless the device has the model, and takes one of the usual shapes. */
  static async establish(context: JourneyContext): Promise<Keychain> {
    const { dut } = context;
    const { assumed, baseline } = dut.profile.keychain;
    await requireModel(dut, assumed);
    // Any day will do, as long as no key is in use yet.
    const now = await dut.clock.estimate();
    let last = '';
    for (const shape of [...SHAPES, ...(baseline ? [baseline] : [])]) {
      const chain = new Keychain(context, shape, now - (now % SECOND) + DAY);
      const { path, json = '' } = chain.replacement();
      const create = [{ do: 'gnmi-replace' as const, path, json }];
      const refusal = await orRefusal(context.changes.apply(dut, { ...creationOf(chain.name), create }));
      if (!(refusal instanceof RpcError)) return chain.onceStored();
      last = refusal.summary;
    }
    throw new NotTried(`the device takes no baseline keychain (profile.keychain.baseline): ${last}`);
  }

  private constructor(
    readonly context: JourneyContext,
    readonly shape: Shape,
    readonly start: bigint,
  ) {
    this.dut = context.dut;
    this.secret = this.dut.secrets.add(this.dut.profile.keychain.encryptedSecret || randomBytes(16).toString('hex'));
  }

  async willDelete(name: string): Promise<void> {
    await this.context.changes.prepare(this.dut, creationOf(name));
  }

  /** The lifetimes of successive keys follow one another. `config` and `lifetime` change single leaves. */
  key(index: number, config: Record<string, unknown> = {}, lifetime: Record<string, unknown> = {}): Key {
    const id = config['key-id'] ?? this.shape.ids[index];
    const from = this.start + BigInt(index) * 10n * DAY;
    return {
      'key-id': id,
      config: {
        'key-id': id,
        'secret-key': this.secret,
        'crypto-algorithm': `${TYPES}:${this.shape.algorithm}`,
        ...config,
      },
      'send-lifetime': { config: { 'start-time': `${from}`, 'end-time': `${from + 10n * DAY}`, ...lifetime } },
    };
  }

  get baseline(): Key[] {
    return [this.key(0), this.key(1)];
  }

  keyPath(index: number): string {
    return `${this.path}/keys/key[key-id=${this.shape.ids[index] ?? ''}]`;
  }

  /** Without `tolerance` there is none. */
  replacement(keys = this.baseline, config: object = {}, name = this.name): SetOperation {
    return { kind: 'replace', path: this.path, json: json({ name, config: { name, ...config }, keys: { key: keys } }) };
  }

  replace(keys?: Key[], config?: object): Promise<RpcError | undefined> {
    return this.set(this.replacement(keys, config));
  }

  /** Resolves to the device's refusal, if any. */
  async set(...operations: SetOperation[]): Promise<RpcError | undefined> {
    const answer = await orRefusal(this.dut.gnmi.set(...operations));
    if (answer instanceof RpcError && answer.isAboutAccess) throw answer;
    return answer instanceof RpcError ? answer : undefined;
  }

  /** One Get, or its refusal. Without `type`, the one by which the device shows config. */
  async fetch(
    path = this.path,
    type?: DataType,
  ): Promise<{ tree?: Tree | undefined; notifications: Notification[] } | RpcError> {
    const { gnmi } = this.dut;
    const { Get } = gnmi.dialect.ways.config;
    const answer = await orRefusal(gnmi.fetch(path, { type: type ?? Get.type, encoding: Get.encoding }));
    return answer instanceof RpcError && gnmi.dialect.meansNoData(answer, path) ? { notifications: [] } : answer;
  }

  /** By a Get of CONFIG where the device has that. Otherwise state comes too, which may lag, and is left out. */
  async config(path = this.path): Promise<Tree | undefined> {
    const answer = await this.fetch(path, DataType.CONFIG);
    if (!(answer instanceof RpcError)) return answer.tree;
    return configured((await this.dut.gnmi.read(path, { kind: 'config' })).value);
  }

  /** By Subscribe if need be. State may lag, so this waits for `isSettled`. */
  async state(isSettled: (tree: Tree | undefined) => boolean): Promise<Tree | undefined> {
    return (
      await this.dut.eventually(
        () => this.dut.gnmi.read(this.path, { kind: 'state' }),
        ({ value }) => isSettled(value),
      )
    ).value;
  }

  private async onceStored(): Promise<this> {
    const expected = this.shape.ids.slice(0, 2).map(plain).sort().join(', ');
    const actual = await this.dut.eventually(
      async () => idsIn(await this.config()),
      (ids) => ids === expected,
    );
    if (actual !== expected) throw new Unmet(keychain.config.roundTrip, { subject: 'the key ids', expected, actual });
    return this;
  }
}

/** Without the list entries that have only state. */
function configured(tree: Tree | undefined): Tree | undefined {
  if (typeof tree !== 'object') return tree;
  if (Array.isArray(tree))
    return tree.filter((entry) => childAt(entry, 'config')).map((entry) => configured(entry) ?? entry);
  return Object.fromEntries(Object.entries(tree).map(([name, child]) => [name, configured(child)]));
}

export interface Comparison {
  path: string;
  subject: string;
  written: string | undefined;
  read: string | undefined;
}

/** Each leaf that was written, but for the secret, beside what `config` or `state` shows. */
export function compareKeys(tree: Tree | undefined, keys: readonly Key[], side: 'config' | 'state'): Comparison[] {
  return keys.flatMap((key) => {
    const containers = {
      '': key.config,
      'send-lifetime': key['send-lifetime'].config,
      'receive-lifetime': key['receive-lifetime']?.config ?? {},
    };
    return Object.entries(containers).flatMap(([container, leaves]) =>
      Object.entries(leaves)
        .filter(([leaf]) => leaf !== 'secret-key')
        .map(([leaf, value]) => {
          const names = [container, side, leaf].filter(Boolean);
          const read = plain(childAt(keyIn(tree, key['key-id']), ...names));
          return {
            path: [KEY, ...names].join('/'),
            subject: `${names.join('/')} of key ${String(key['key-id'])}`,
            written: plain(String(value)),
            read,
          };
        }),
    );
  });
}

export function agree(comparisons: readonly Comparison[]): boolean {
  return comparisons.every(({ written, read }) => written === read);
}
