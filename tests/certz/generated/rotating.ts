// An SSL profile as a service for generated sequences. An upload is in force at once.

import { issue, type Identity } from '../../../harness/kit/certificates.js';
import { finalizeInTime, rpcName } from '../../../harness/kit/grpc.js';
import { asSetUp, type Skip } from '../../../harness/kit/journey.js';
import { Certz, ExistingEntity_EntityType as EntityType } from '../../../proto/gen/gnsi/certz_pb.js';
import {
  deadEntries,
  liveEntry,
  type Question,
  type Request,
  type RotatingService,
  type View,
} from '../../common/generated-service.js';
import { newLabels, type Labels } from '../../common/labels.js';
import { certz } from '../requirements.js';
import { withoutPkcs7 } from '../tools/dialect.js';
import { existingEntity, serverEntity, type Entity } from '../tools/entities.js';
import { SERVER_NAME } from '../tools/fixtures.js';
import { describeCertificate, type Knock } from '../tools/server.js';
import type { Site } from '../tools/site.js';
import { unusedProfileId } from '../tools/ssl-profile.js';

const [CERTIFICATE, BUNDLE] = ['certificate', 'trust bundle'];

interface Material {
  entity: Entity;
  /** The certificate itself, or the client that only this bundle admits. */
  sign: Identity;
}

export interface RotatingProfile {
  service: RotatingService<Material>;
  /** Why the trust bundle is left alone, if it is. */
  gap: Skip | undefined;
}

/** Every certificate is of the home root, and every bundle holds that, so no upload shuts the suite out. */
export async function rotatingProfile(site: Site): Promise<RotatingProfile> {
  const { profile, home, server, dut } = site;
  const gap = withoutPkcs7(await profile.dialect()) ?? (await site.openness());
  // An upload has to differ from the finalized one and from the staged one, so there are three of each.
  const [a, b] = home.servers;
  const c = await issue(home.root, a.key, { usage: 'server', commonName: SERVER_NAME, dnsName: SERVER_NAME });
  const guests = await Promise.all(['2', 'first', 'stranger'].map((name) => site.otherFamily(name)));

  async function make(name: string, labels: Labels, others: readonly Material[] = []): Promise<Material> {
    const isFree = (sign: Identity): boolean => others.every((other) => other.sign !== sign);
    const guest = name === BUNDLE && guests.find(({ clients }) => isFree(clients[0]));
    const sign = guest ? guest.clients[0] : ([b, c].find(isFree) ?? a);
    const entity = guest ? await profile.bundleOf([guest.root.der, home.root.der]) : serverEntity(sign);
    return { entity: { ...entity, ...labels }, sign };
  }

  // Unlike unparsable PEM, an unknown source cannot put the server out of order on a device that takes it.
  const entitiesOf = ({ materials, isInvalid }: Request<Material>): Entity[] => [
    ...materials.map(({ entity }) => entity),
    ...(isInvalid ? [existingEntity(unusedProfileId(), EntityType.CERTIFICATE_CHAIN)] : []),
  ];

  /** A server that is restarting is waited for. */
  const knock = (identity: Identity): Promise<Knock> => server.awaitKnock({ identity }, () => true);

  function served(view: View<Material>): Question[] {
    const live = liveEntry(view);
    async function ask(): Promise<string> {
      const { served: der, detail } = await knock(home.clients[0]);
      const known = [live, ...deadEntries(view)].find((entry) => der && entry?.material.sign.der.equals(der));
      return known ? `that of ${known.name}` : der ? describeCertificate(der) : detail;
    }
    return live ? [{ text: 'the certificate that is served', expected: `that of ${live.name}`, ask }] : [];
  }

  /** The client that is admitted comes first, as the control of those that are not. */
  function admitted(view: View<Material>): Question[] {
    const live = liveEntry(view);
    return [...(live ? [live] : []), ...deadEntries(view)].map((entry) => ({
      text: `a client of the root that only ${entry.name} has`,
      expected: entry === live ? 'admitted' : 'refused',
      ask: async () => ((await knock(entry.material.sign)).isAdmitted ? 'admitted' : 'refused'),
    }));
  }

  const service: RotatingService<Material> = {
    rules: { guardsVersions: true, rejectsInvalid: false },
    canFinalize: true,
    choices: gap ? [[CERTIFICATE]] : [[CERTIFICATE], [BUNDLE], [CERTIFICATE, BUNDLE]],
    evidence: [{ rpc: rpcName(Certz.method.rotate) }],
    async reset() {
      const names = gap ? [CERTIFICATE] : [CERTIFICATE, BUNDLE];
      const start = await Promise.all(names.map(async (name) => [name, await make(name, newLabels())] as const));
      await asSetUp(certz.rotate.clientKey, 'a second upload', profile.commit(start.map(([, { entity }]) => entity)));
      return start.map(([name, material]) => [name, { version: material.entity.version, material }]);
    },
    make,
    open: (request) => profile.stage(entitiesOf(request), { force: request.isForced }),
    send: async (rotation, request) => rotation.send(await profile.uploadOf(entitiesOf(request), request.isForced)),
    intrude: async (request) => dut.intrude(profile.rotationKind, await profile.uploadOf(entitiesOf(request))),
    finalize: finalizeInTime,
    questions: (view) => (view.entity === CERTIFICATE ? served(view) : admitted(view)),
  };
  return { service, gap };
}
