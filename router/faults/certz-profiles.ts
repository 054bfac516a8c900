import { status } from '@grpc/grpc-js';
import { StatusError } from '../basics/status-error.js';
import { DEFAULT_PROFILE, type SslProfile } from '../certz/profiles.js';
import { MANAGEMENT_SERVER } from '../grpc/servers.js';
import { keepOnRollback, stayingForced } from '../seams/rotations.js';
import { commitsOn, editProfiles } from '../seams/ssl-profiles.js';
import { editLeaves } from '../seams/telemetry.js';
import { wrap } from '../seams/wrap.js';
import { fault } from './fault.js';

export const CERTZ_PROFILE_FAULTS = [
  fault('certz.profile.default-listed', 'The default profile is listed as gnxi', ({ certz }) =>
    wrap(certz, 'getProfileList', (list) => ({
      sslProfileIds: list().sslProfileIds.map((id) => (id === DEFAULT_PROFILE ? 'gnxi' : id)),
    })),
  ),
  fault('certz.profile.default-immutable', 'The default profile can be rotated', ({ certz }) =>
    wrap(certz, 'profileIdOf', (idOf, request, state) =>
      request.sslProfileId === DEFAULT_PROFILE ? DEFAULT_PROFILE : idOf(request, state),
    ),
  ),
  fault('certz.profile.default-undeletable', 'Deleting the default profile returns OK', ({ certz }) =>
    wrap(certz, 'deleteProfile', (remove, request) =>
      request.sslProfileId === DEFAULT_PROFILE ? {} : remove(request),
    ),
  ),
  fault('certz.profile.add', 'Added profiles are not listed', ({ certz }) =>
    wrap(certz, 'getProfileList', () => ({ sslProfileIds: [DEFAULT_PROFILE] })),
  ),
  fault('certz.profile.add-duplicate', 'Adding a profile twice returns OK', ({ certz, profiles }) =>
    wrap(certz, 'addProfile', (add, request) => (profiles.committed.has(request.sslProfileId) ? {} : add(request))),
  ),
  fault('certz.profile.delete', 'A deleted profile stays', ({ certz }) =>
    wrap(certz, 'deleteProfile', (_remove, { sslProfileId }) => {
      certz.requireChangeable(sslProfileId);
      return {};
    }),
  ),
  fault('certz.profile.delete-missing', 'Deleting an unknown profile returns OK', ({ certz, profiles }) =>
    wrap(certz, 'deleteProfile', (remove, request) =>
      profiles.committed.has(request.sslProfileId) ? remove(request) : {},
    ),
  ),
  fault('certz.profile.bind', 'Every server presents the default profile', ({ grpc }) =>
    wrap(grpc, 'profileOf', (profileOf) => profileOf(MANAGEMENT_SERVER)),
  ),

  fault('certz.rotate.client-key', 'Finalize brings the first certificate back', ({ profiles }) =>
    wrap(profiles, 'commit', (commit) => {
      profiles.provisional &&= editProfiles(profiles.provisional, (profile, id) => ({
        ...profile,
        chain: profiles.committed.get(id)?.chain ?? profile.chain,
      }));
      commit();
    }),
  ),
  fault('certz.rotate.live-before-finalize', 'An upload takes effect only at Finalize', ({ profiles, grpc }) =>
    wrap(grpc, 'profileOf', (_live, server) => profiles.committed.get(grpc.profileIdOf(server)) ?? {}),
  ),
  fault('certz.rotate.partial-upload', 'An upload of a certificate alone clears the trust bundle', ({ certz }) =>
    wrap(certz, 'merged', (merged, profile, slots) =>
      slots.chain ? { crls: profile.crls, ...slots } : merged(profile, slots),
    ),
  ),
  fault('certz.rotate.all-services', 'Only one of the servers of a profile gets its new certificate', ({ grpc }) => {
    const firstChains = new Map<string, SslProfile['chain']>();
    wrap(grpc, 'profileOf', (profileOf, server) => {
      const [id, profile] = [grpc.profileIdOf(server), profileOf(server)];
      if (!firstChains.has(id)) firstChains.set(id, profile.chain);
      const isFirstServer = [...grpc.running.keys()].find((name) => grpc.profileIdOf(name) === id) === server;
      return isFirstServer ? profile : { ...profile, chain: firstChains.get(id) };
    });
  }),
  fault('certz.rotate.rollback-on-cancel', 'A cancel commits', commitsOn('cancel')),
  fault('certz.rotate.rollback-on-disconnect', 'A lost connection commits', commitsOn('disconnect')),
  fault('certz.rotate.rollback-on-half-close', 'A half-close commits', commitsOn('half-close')),
  fault('certz.rotate.rollback-on-error', 'After an error, what had been acknowledged stays', ({ certz, profiles }) =>
    wrap(certz, 'apply', (apply, request, state) =>
      apply(request, state).catch((error: unknown) => {
        profiles.committed = profiles.live;
        throw error;
      }),
    ),
  ),
  fault('certz.rotate.rollback-keeps-profile', 'An abandoned first rotation deletes the profile', ({ profiles }) =>
    keepOnRollback(
      profiles,
      (committed, abandoned) =>
        new Map(
          [...committed].filter(([id, profile]) => Object.keys(profile).length > 0 || abandoned.get(id) === profile),
        ),
    ),
  ),
  fault('certz.rotate.partial-upload:bundle', 'An upload of a bundle alone is acknowledged and ignored', ({ certz }) =>
    wrap(certz, 'merged', (merged, profile, slots) => (slots.trust && !slots.chain ? profile : merged(profile, slots))),
  ),
  fault('certz.rotate.blank-profile', 'A blank profile id is NOT_FOUND', ({ certz }) =>
    wrap(certz, 'profileIdOf', (idOf, request, state) =>
      idOf({ ...request, sslProfileId: request.sslProfileId || ' ' }, state),
    ),
  ),
  fault(
    'certz.rotate.blank-profile:live',
    "A blank or unknown profile id means the management server's profile",
    ({ certz, profiles }) =>
      wrap(certz, 'profileIdOf', (idOf, request, state) =>
        profiles.committed.has(request.sslProfileId) ? idOf(request, state) : profiles.defaultId,
      ),
  ),
  fault('certz.rotate.one-profile-per-stream', 'A stream can change its profile', ({ certz }) =>
    wrap(certz, 'profileIdOf', (idOf, request) => idOf(request, {})),
  ),
  fault('certz.rotate.concurrent-rejected', 'Rotations can overlap', ({ profiles }) =>
    wrap(profiles, 'begin', () => undefined),
  ),
  fault(
    'certz.rotate.concurrent-other-profile',
    'Rotations of different profiles can overlap',
    ({ certz, profiles }) => {
      let streams = 0;
      wrap(profiles, 'begin', () => void (streams += 1));
      wrap(profiles, 'end', (end) => ((streams -= 1) === 0 ? end() : undefined));
      wrap(certz, 'profileIdOf', (idOf, request, state) => {
        const id = idOf(request, state);
        if (!state.profileId && profiles.live.get(id) !== profiles.committed.get(id))
          throw new StatusError(status.UNAVAILABLE, 'this profile is being rotated');
        return id;
      });
    },
  ),
  fault(
    'certz.rotate.connections-survive',
    'Finalize drops the connections of the other servers',
    ({ profiles, grpc }) =>
      wrap(profiles, 'commit', (commit) => {
        commit();
        for (const [name, { server }] of grpc.running) if (name !== MANAGEMENT_SERVER) server.port.dropConnections();
      }),
  ),

  fault('certz.version.reuse-rejected', 'A version can be used again', ({ certz }) =>
    wrap(certz, 'isVersionInUse', () => false),
  ),
  fault('certz.version.reuse-rejected:sticky-force', 'force_overwrite holds for the rest of its stream', ({ certz }) =>
    wrap(certz, 'rotate', (rotate, requests) => rotate(stayingForced(requests))),
  ),
  fault('certz.version.force-overwrite', 'force_overwrite is ignored', ({ certz }) =>
    wrap(certz, 'apply', (apply, request, state) => apply({ ...request, forceOverwrite: false }, state)),
  ),

  fault(
    'certz.telemetry.version',
    'The version of the trust bundle is always "1"',
    editLeaves(/\/ca-trust-bundle-version$/, () => '1'),
  ),
  fault(
    'certz.telemetry.created-on',
    'The time of the certificate is always zero',
    editLeaves(/\/grpc-server\/state\/certificate-created-on$/, () => 0n),
  ),
  fault('certz.telemetry.created-on-as-sent', 'The time of a certificate is its own notBefore', ({ certz }) =>
    wrap(certz, 'merged', (merged, profile, { chain, ...others }) => {
      const createdOn = BigInt(Date.parse(chain?.value.certificates[0]?.validFrom ?? '') / 1000 || 0);
      return merged(profile, { ...others, ...(chain && { chain: { ...chain, createdOn } }) });
    }),
  ),
  fault(
    'certz.persist.material',
    'A reboot keeps the labels, and brings the factory certificate back',
    ({ chassis, profiles }) =>
      chassis.on('up', () =>
        profiles.amend((all) =>
          editProfiles(all, ({ chain, ...rest }) => ({
            ...rest,
            chain: chain && { ...chain, value: all.get(profiles.defaultId)?.chain?.value ?? chain.value },
          })),
        ),
      ),
  ),
  fault(
    'certz.telemetry.leaves',
    'ssl-profile-id is not reported',
    editLeaves(/\/ssl-profile-id$/, () => undefined),
  ),
  fault(
    'certz.telemetry.counters',
    'Refused connections are not counted',
    editLeaves(/\/connection-rejects$/, () => 0n),
  ),
  fault('certz.persist.reboot', 'A reboot loses the version of certificates', ({ chassis, profiles }) =>
    chassis.on('up', () =>
      profiles.amend((all) =>
        editProfiles(all, ({ chain, ...rest }) => ({ ...rest, chain: chain && { ...chain, version: '' } })),
      ),
    ),
  ),
  fault(
    'certz.telemetry.auth-policy',
    'The version of the authentication policy is always "1"',
    editLeaves(/\/authentication-policy-version$/, () => '1'),
  ),
  fault('certz.onboard.manifest', 'The integrity manifest is empty', ({ certz }) =>
    wrap(certz, 'getIntegrityManifest', () => ({ manifest: new Uint8Array() })),
  ),
];
