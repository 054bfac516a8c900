// What a commit, a rollback, a binding and a reboot do to the entities that a server has in force.
import { invalid } from '../basics/status-error.js';
import type { SslProfile } from '../certz/profiles.js';
import { commitsOn, editProfiles } from '../seams/ssl-profiles.js';
import { loseBindingsAtReboot } from '../seams/tls.js';
import { wrap, type Modification } from '../seams/wrap.js';
import { fault } from './fault.js';

function atReboot(edit: (profile: SslProfile) => SslProfile): Modification {
  return ({ chassis, profiles }) => void chassis.on('up', () => profiles.amend((all) => editProfiles(all, edit)));
}

export const CERTZ_EFFECT_FAULTS = [
  fault(
    'certz.rotate.all-entities',
    'CRLs are dropped from an upload in which they come before a certificate',
    ({ certz }) =>
      wrap(certz.entities, 'slotsOf', (slotsOf, entities, key) => {
        const chainAt = entities.findIndex(({ entity }) => entity.case === 'certificateChain');
        const kept = entities.filter(
          ({ entity }, index) => entity.case !== 'certificateRevocationListBundle' || index > chainAt,
        );
        return slotsOf(kept, key);
      }),
  ),
  fault(
    'certz.rotate.several-uploads',
    'Each upload of a stream starts from the committed profile',
    ({ certz, profiles }) =>
      wrap(certz, 'merged', (merged, profile, slots) => {
        const [id = ''] = [...profiles.live].find(([, live]) => live === profile) ?? [];
        return merged(profiles.committed.get(id) ?? profile, slots);
      }),
  ),

  fault(
    'certz.rotate.rollback-on-cancel:crls',
    'A cancel keeps the CRLs of the upload',
    commitsOn('cancel', (committed, { crls }) => ({ ...committed, crls })),
  ),
  fault(
    'certz.rotate.rollback-on-disconnect:crls',
    'A lost connection leaves a profile without CRLs',
    commitsOn('disconnect', (committed) => ({ ...committed, crls: undefined })),
  ),
  fault('certz.rotate.rollback-on-half-close:older', 'A half-close goes back one CRL bundle too far', (router) => {
    const older = new WeakMap<object, SslProfile['crls']>();
    wrap(router.certz, 'merged', (merged, profile, slots) => {
      if (slots.crls) older.set(slots.crls, profile.crls);
      return merged(profile, slots);
    });
    commitsOn('half-close', ({ crls, ...others }) => ({ ...others, crls: (crls && older.get(crls)) ?? crls }))(router);
  }),
  fault(
    'certz.rotate.rollback-on-error:half-applied',
    'The entities before a bad one in an upload are stored',
    ({ certz, profiles }) =>
      wrap(certz, 'apply', (apply, request, state) =>
        apply(request, state).catch(async (error: unknown) => {
          const { rotateRequest } = request;
          if (rotateRequest.case !== 'certificates' || rotateRequest.value.entities.length < 3) throw error;
          const value = { ...rotateRequest.value, entities: rotateRequest.value.entities.slice(0, -1) };
          await apply({ ...request, rotateRequest: { ...rotateRequest, value } }, state);
          profiles.commit();
          throw error;
        }),
      ),
  ),
  fault(
    'certz.rotate.rollback-on-error:finalize',
    'A Finalize is carried out before it is checked',
    ({ certz, profiles }) =>
      wrap(certz, 'profileIdOf', (idOf, request, state) => {
        if (request.rotateRequest.case === 'finalizeRotation') profiles.committed = profiles.live;
        return idOf(request, state);
      }),
  ),

  fault('certz.rotate.all-services:crls', 'Only one of the servers of a profile gets its CRLs', ({ grpc }) =>
    wrap(grpc, 'profileOf', (profileOf, server) => {
      const peers = [...grpc.running.keys()].filter((name) => grpc.profileIdOf(name) === grpc.profileIdOf(server));
      const first = peers.find((name) => name !== grpc.management) ?? server;
      return first === server ? profileOf(server) : { ...profileOf(server), crls: undefined };
    }),
  ),
  fault(
    'certz.rotate.all-services:management',
    'The management server keeps the trust that it was bound with',
    ({ grpc }) => {
      const bound = new Map<string, SslProfile>();
      wrap(grpc, 'profileOf', (profileOf, server) => {
        const [id, profile] = [grpc.profileIdOf(server), profileOf(server)];
        if (server !== grpc.management) return profile;
        if (!bound.has(id)) bound.set(id, profile);
        return { ...bound.get(id), chain: profile.chain };
      });
    },
  ),
  fault(
    'certz.profile.bind:running',
    'A spare server keeps the profile that it was started with',
    ({ grpc, profiles }) => {
      const firstIds = new WeakMap<object, string>();
      wrap(grpc, 'profileOf', (profileOf, name) => {
        const running = name === grpc.management ? undefined : grpc.running.get(name);
        if (!running) return profileOf(name);
        if (!firstIds.has(running)) firstIds.set(running, grpc.profileIdOf(name));
        return profiles.live.get(firstIds.get(running) ?? '') ?? {};
      });
    },
  ),
  fault(
    'certz.profile.bind:rejected',
    "A Set of a running spare server's certificate-id is rejected",
    ({ datastore, grpc }) =>
      datastore.validate((candidate) => {
        for (const { path, value } of candidate.values()) {
          const name = path[2]?.key.name ?? '';
          const isMoved =
            path.at(-1)?.name === 'certificate-id' && grpc.running.has(name) && value !== grpc.profileIdOf(name);
          if (isMoved && name !== grpc.management) throw invalid('the server is running');
        }
      }),
  ),
  fault(
    'certz.profile.isolated',
    'An upload of CRLs replaces those of every profile that has some',
    ({ certz, profiles }) =>
      wrap(certz, 'apply', async (apply, request, state) => {
        const earlier = profiles.live.get(request.sslProfileId)?.crls;
        const response = await apply(request, state);
        const { crls } = profiles.live.get(request.sslProfileId) ?? {};
        if (crls !== earlier)
          profiles.stage(editProfiles(profiles.live, (profile) => (profile.crls ? { ...profile, crls } : profile)));
        return response;
      }),
  ),

  fault(
    'certz.profile.isolated:management',
    'The default profile trusts the roots of every other',
    ({ grpc, profiles }) =>
      wrap(grpc, 'profileOf', (profileOf, server) => {
        const { trust, ...others } = profileOf(server);
        if (grpc.profileIdOf(server) !== profiles.defaultId || !trust) return profileOf(server);
        return {
          ...others,
          trust: { ...trust, value: [...profiles.live.values()].flatMap((profile) => profile.trust?.value ?? []) },
        };
      }),
  ),

  fault('certz.persist.reboot:profiles', 'A reboot loses the added profiles, and with them the bindings', (router) => {
    const { chassis, profiles } = router;
    loseBindingsAtReboot(router);
    chassis.on('up', () => profiles.amend((all) => new Map([...all].filter(([id]) => id === profiles.defaultId))));
  }),
  fault(
    'certz.persist.material:crls',
    'A reboot keeps the labels of the CRLs, and forgets whom they revoke',
    atReboot(({ crls, ...others }) => ({ ...others, crls: crls && { ...crls, value: [] } })),
  ),
  fault('certz.persist.unfinalized', 'A reboot commits an open rotation', ({ chassis, profiles }) =>
    chassis.prependListener('down', () => (profiles.committed = profiles.live)),
  ),
];
