// Which nodes of a lab become DUTs, and what their devices need.
import { remedyLines } from '../../doctor/describe.js';
import { profileOf, type PlatformName } from '../../platforms/built-in/index.js';
import type { Gap } from '../../platforms/schema.js';
import { refusal, type Job } from './importer.js';
import type { Notes, Place } from './notes.js';

export interface LabNode {
  name: string;
  place: Place;
  /** Its kind or vendor, in the lab's words. */
  sort: string;
  /** A `host` runs any program, which may be a router. `equipment` never is one. */
  role: 'router' | 'host' | 'equipment';
  platform: PlatformName | undefined;
}

export type Router<Node> = Node & { platform: PlatformName };

/** `--platform` is never ignored: it goes to the routers that have no platform, else to all routers, else to the hosts. */
export function routersAmong<Node extends LabNode>(
  nodes: Node[],
  lab: Place,
  { platform, notes }: Job,
): Router<Node>[] {
  const hosts = nodes.filter(({ role }) => role === 'host');
  const known = nodes.filter(({ role }) => role === 'router');
  const routers = new Set(known.length === 0 && platform ? hosts : known);
  if (nodes.length === 0) throw refusal(lab, 'the lab has no nodes. Add a router to its topology, and deploy it.');
  if (routers.size === 0) {
    const sorts = [...new Set(nodes.map(({ sort }) => sort))].join(', ');
    const cure = hosts.length > 0 ? 'If such a node is one, give its platform with --platform.' : 'Add one.';
    throw refusal(lab, `the lab has no router, only ${sorts}. ${cure}`);
  }
  const isForAll = known.every((node) => node.platform);
  return nodes.flatMap((node) => {
    const { name, place, sort } = node;
    if (!routers.has(node)) {
      notes.note(place, `${name} is left out: it is not a router (${sort})`);
      return [];
    }
    const chosen = isForAll ? (platform ?? node.platform) : (node.platform ?? platform);
    if (!chosen)
      notes.warn(place, `${name} (${sort}) has no profile, so its platform is generic. --platform sets another`);
    else if (node.platform && chosen !== node.platform)
      notes.note(place, `${name} gets the platform ${chosen} from --platform, in place of ${node.platform}`);
    return [{ ...node, platform: chosen ?? 'generic' }];
  });
}

export interface SetUp {
  /** What the lab has switched on and what it has not, as a clause. */
  state: string;
  gaps: Gap[];
}

/** Once for all routers that need the same. The lines are the profile's, which `doctor` shows too. */
export function noteSetUp<Node extends LabNode>(
  routers: readonly Router<Node>[],
  setUpOf: (router: Router<Node>) => SetUp | undefined,
  notes: Notes,
): void {
  const groups = new Map<string, { place: Place; names: string[]; state: string; lines: string[] }>();
  for (const router of routers) {
    const setUp = setUpOf(router);
    if (!setUp) continue;
    const { remedies } = profileOf(router.platform);
    const distinct = new Set(setUp.gaps.map((gap) => remedies[gap] ?? []));
    const lines = remedyLines([...distinct].flat());
    const key = [setUp.state, ...lines].join('\n');
    const group = groups.get(key) ?? { place: router.place, names: [], state: setUp.state, lines };
    group.names.push(router.name);
    groups.set(key, group);
  }
  for (const { place, names, state, lines } of groups.values())
    notes.note(place, `${names.join(', ')}: ${state}. "gnsi-conformance doctor" shows what is still missing`, lines);
}
