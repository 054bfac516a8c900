// What gNMI shows of accounts, AAA, the gRPC and SSH servers, and keychains.
import { DATA_KINDS, type DataKind } from '../clients/gnmi/dialect.js';
import type { Tree } from '../clients/gnmi/values.js';
import type { Dut } from '../dut/dut.js';
import type { ChangeKind } from '../safety/change-kinds.js';
import { isPlain, leavesOf, settingPath, shownValue, type Leaf } from './leaves.js';
import type { Fact, Source } from './source.js';

const ROOTS: { path: string; name: string; kinds: readonly DataKind[]; neverEmpty: DataKind[] }[] = [
  { path: '/system/aaa', name: 'accounts and AAA', kinds: DATA_KINDS, neverEmpty: ['config', 'state'] },
  { path: '/system/grpc-servers', name: 'gRPC servers', kinds: DATA_KINDS, neverEmpty: ['state'] },
  { path: '/system/ssh-server', name: 'SSH server', kinds: DATA_KINDS, neverEmpty: ['state'] },
  { path: '/keychains', name: 'keychain names', kinds: ['config'], neverEmpty: [] },
];

const SSH_KINDS: ChangeKind[] = ['ssh-server', 'host-keys'];

/** The first that matches a path tells what it belongs to. */
const THINGS: [RegExp, thing: string, ChangeKind[]][] = [
  [/^.*?\/user\[username=(?<name>(?:\\.|[^\\\]])*)\]/, 'account', ['account']],
  [
    /^.*?\/grpc-server\[name=(?<name>(?:\\.|[^\\\]])*)\]/,
    'gRPC server',
    ['spare-server', 'management-tls', 'default-profile'],
  ],
  [/^.*?\/keychain\[name=(?<name>(?:\\.|[^\\\]])*)\]/, 'keychain', ['keychain']],
  [/^\/system\/aaa\/authentication\/glome/, 'GLOME', ['glome']],
  [/^\/system\/ssh-server/, 'SSH server', SSH_KINDS],
  [/^\/system\/aaa/, 'AAA', []],
];

/** Lists in which an entry appears when there is something to count. */
const COUNTERS = /\/([\w-]*counters|acctz)\//;

export interface GnmiSource extends Source {
  root: string;
  kind: DataKind;
}

export function gnmiSources(): GnmiSource[] {
  const readings = new WeakMap<Dut, Map<string, Promise<Tree | undefined>>>();

  /** Where one form of request gives both kinds of data, one request does. */
  function readOnce(dut: Dut, root: string, kind: DataKind): Promise<Tree | undefined> {
    const [way] = dut.gnmi.dialect.waysTo(root, [kind]);
    const id = JSON.stringify([root, way?.rpc, way?.type, way?.encoding, way?.isProven]);
    const known = readings.get(dut) ?? new Map<string, Promise<Tree | undefined>>();
    const reading =
      known.get(id) ??
      dut.gnmi
        .aside()
        .read(root, { kind })
        .then(({ value }) => value);
    readings.set(dut, known.set(id, reading));
    return reading;
  }

  return ROOTS.flatMap(({ path: root, name, kinds, neverEmpty }) =>
    kinds.map((kind) => ({
      root,
      kind,
      name: kinds.length > 1 ? `${name} (${kind})` : name,
      lane: 'gnmi',
      isNeverEmpty: neverEmpty.includes(kind),
      read: async (dut: Dut) =>
        leavesOf(await readOnce(dut, root, kind), root)
          .filter((leaf) => counts(leaf, kind))
          .map(factOf),
    })),
  );
}

function counts(leaf: Leaf, kind: DataKind): boolean {
  const { path } = leaf;
  if (path.startsWith('/keychains/')) return path.endsWith(']/name') && !path.includes(']/keys/');
  if (!path.includes(`/${kind}/`) || COUNTERS.test(path)) return false;
  return kind === 'config' || isPlain(leaf);
}

function factOf(leaf: Leaf): Fact {
  const path = settingPath(leaf.path);
  const [pattern = /^/, thing = 'gNMI', kinds = []] = THINGS.find(([candidate]) => candidate.test(path)) ?? [];
  const policy = /(authz|pathz)-policy-version$/.exec(leaf.name)?.[1] as 'authz' | 'pathz' | undefined;
  return {
    thing,
    name: pattern.exec(path)?.groups?.name?.replace(/\\(.)/g, '$1'),
    aspect: path.replace(pattern, '').slice(1),
    value: leaf.value,
    shown: shownValue(leaf),
    path,
    kinds: policy ? [`${policy}-policy`] : kinds,
    isAnonymous: leaf.name === 'enabled',
  };
}
