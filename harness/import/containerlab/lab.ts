// Deployed containerlab labs as a testbed.
import { PLATFORM_NAMES, profileOf, type PlatformName } from '../../platforms/built-in/index.js';
import { addressText } from '../../support/address.js';
import { literal, refusal, type Duts, type Job } from '../common/importer.js';
import type { Notes, Place } from '../common/notes.js';
import { noteSetUp, routersAmong, type LabNode, type Router, type SetUp } from '../common/routers.js';
import type { LabFiles } from './folder.js';
import { kindNamed, NOTHING_ON } from './kinds.js';
import type { DeployedNode } from './node.js';
import { reachOf, type Reach } from './reach.js';
import { sshKeyOf, tlsOf } from './trust.js';

export interface Lab {
  place: Place;
  nodes: DeployedNode[];
  files: LabFiles;
}

type Node = DeployedNode & LabNode & { files: LabFiles };

export function importLabs(labs: readonly Lab[], start: Place, job: Job): Duts {
  const { notes } = job;
  const nodes = labs.flatMap(({ nodes: own, files }) => own.map((node) => classified(node, files)));
  const routers = routersAmong(nodes, start, job).flatMap((router) => {
    const reach = reachOf(router, router.platform);
    if (!reach) notes.warn(router.place, `${router.name} is left out: it has no management address`);
    return reach ? [{ ...router, reach }] : [];
  });
  if (routers.length === 0)
    throw refusal(start, 'no router of the lab has a management address. Run "containerlab deploy" again.');

  const duts = routers.map((router) => {
    // Only between labs can names be the same.
    const name = routers.some((other) => other !== router && other.name === router.name)
      ? router.container
      : router.name;
    return [name, dutOf(name, router, router.reach, notes)] as const;
  });
  notes.note(start, 'containerlab exports no SSH host keys, so they are not checked');
  noteSetUp(routers, setUpOf, notes);
  return Object.fromEntries(duts);
}

function classified(node: DeployedNode, files: LabFiles): Node {
  const { role, platform: ofKind } = kindNamed(node.kind);
  const platform = node.labels['gnsi-conformance.platform'] ?? (role === 'host' ? platformOfImage(node.image) : ofKind);
  return { ...node, files, sort: `kind ${node.kind}`, role: platform ? 'router' : role, platform };
}

function platformOfImage(image = ''): PlatformName | undefined {
  const bare = (name: string): string => name.replace(/@.*/, '').replace(/^.*\/|:[^/]*$/g, '');
  return PLATFORM_NAMES.find((platform) => {
    const known = profileOf(platform).container.image;
    return known !== undefined && bare(known) === bare(image);
  });
}

function setUpOf({ kind, platform }: Router<Node>): SetUp | undefined {
  return platform === 'reference' ? undefined : (kindNamed(kind).setUp ?? NOTHING_ON);
}

function dutOf(name: string, router: Router<Node>, reach: Reach, notes: Notes): object {
  const { platform, place, files } = router;
  const { grpc, ssh, secondHost, isTranslated } = reach;
  const kind = kindNamed(router.kind);
  if (isTranslated) {
    const ways = `gRPC at ${addressText(grpc)} and SSH at ${addressText(ssh)}`;
    notes.note(place, `${name} has ${ways}. Through a published port, the rows about addresses and ports are skipped`);
  }
  return {
    platform,
    host: grpc.host,
    secondHost,
    ...loginOf(name, router, notes),
    addressTranslation: isTranslated || undefined,
    grpc: { port: grpc.port, tls: tlsOf(router, grpc, files, notes) },
    ssh: {
      host: ssh.host === grpc.host ? undefined : ssh.host,
      port: ssh.port,
      key: sshKeyOf(router, files, notes),
      verifyHostKey: false,
    },
    profile: platform === kind.platform ? kind.profile : undefined,
  };
}

function loginOf(name: string, node: Node, notes: Notes): { username: string | undefined; password: string } {
  const { files, kind, place } = node;
  const stated = files.topology?.loginOf(node);
  // A name that a template or an unset variable stands for is in the inventories, filled in.
  const isFinal = stated && !/\$|\{\{/.test(stated.username ?? '');
  const logins = isFinal ? [stated] : [...files.inventories.map((inventory) => inventory(node)), stated];
  const usual = kindNamed(kind).login;
  const known = logins.find((login) => login?.username)?.username ?? usual?.username;
  if (!known) notes.warn(place, `the lab names no user for ${name}, so admin is a guess. Check its username`);
  const username = known ?? 'admin';
  const passwordPlace = logins.find((login) => login?.password)?.password;
  const hint = usual && `containerlab's public default for this kind is '${usual.password}'.`;
  return {
    username: literal(username),
    password: passwordPlace
      ? notes.password(name, passwordPlace)
      : notes.password(name, place, `the password of ${username}`, hint),
  };
}
