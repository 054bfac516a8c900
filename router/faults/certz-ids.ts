// Faults in how profiles are told apart, protected and locked.
import { DEFAULT_PROFILE, type SslProfile } from '../certz/profiles.js';
import { wrap } from '../seams/wrap.js';
import { fault } from './fault.js';

export const CERTZ_ID_FAULTS = [
  fault('certz.profile.default-immutable:forced', 'force_overwrite opens the default profile', ({ certz }) =>
    wrap(certz, 'profileIdOf', (idOf, request, state) =>
      request.sslProfileId === DEFAULT_PROFILE && (request.forceOverwrite || state.profileId)
        ? DEFAULT_PROFILE
        : idOf(request, state),
    ),
  ),
  fault(
    'certz.profile.default-undeletable:emptied',
    'The trust bundle of the default profile is removed before its deletion is refused',
    ({ certz, profiles }) =>
      wrap(certz, 'deleteProfile', (remove, request) => {
        if (request.sslProfileId === DEFAULT_PROFILE)
          profiles.amend((all) => new Map(all).set(DEFAULT_PROFILE, { chain: all.get(DEFAULT_PROFILE)?.chain }));
        return remove(request);
      }),
  ),
  fault('certz.profile.delete-missing:prefix', 'The start of an id deletes a profile', ({ certz, profiles }) =>
    wrap(certz, 'deleteProfile', (remove, request) => {
      const match = [...profiles.committed.keys()].find((id) => id.startsWith(request.sslProfileId));
      return remove({ ...request, sslProfileId: match ?? request.sslProfileId });
    }),
  ),
  fault('certz.profile.starts-empty', 'A profile inherits what a deleted one of its id had', ({ certz, profiles }) => {
    const deleted = new Map<string, SslProfile | undefined>();
    wrap(certz, 'deleteProfile', (remove, request) => {
      deleted.set(request.sslProfileId, profiles.committed.get(request.sslProfileId));
      return remove(request);
    });
    wrap(certz, 'addProfile', (add, request) => {
      const response = add(request);
      profiles.amend((all) => new Map(all).set(request.sslProfileId, deleted.get(request.sslProfileId) ?? {}));
      return response;
    });
  }),
  fault(
    'certz.profile.independent',
    'A refused AddProfile clears the trust bundle of that profile',
    ({ certz, profiles }) =>
      wrap(certz, 'addProfile', (add, request) => {
        const { trust, ...rest } = profiles.committed.get(request.sslProfileId) ?? {};
        if (trust) profiles.amend((all) => new Map(all).set(request.sslProfileId, rest));
        return add(request);
      }),
  ),
  fault(
    'certz.profile.independent:meanwhile',
    'Finalize undoes the AddProfile and DeleteProfile since its upload',
    ({ profiles }) =>
      wrap(profiles, 'amend', (_amend, change) => void (profiles.committed = change(profiles.committed))),
  ),
  fault(
    'certz.rotate.rollback-on-cancel:meanwhile',
    'DeleteProfile saves the uploads of an open rotation',
    ({ certz, profiles }) =>
      wrap(certz, 'deleteProfile', (remove, request) => {
        const response = remove(request);
        profiles.committed = profiles.live;
        return response;
      }),
  ),
  fault(
    'certz.rotate.concurrent-rejected:lock-freed',
    'A rotation that is turned away frees the lock',
    ({ profiles }) =>
      wrap(profiles, 'begin', (begin) => {
        try {
          begin();
        } catch (error) {
          const { provisional } = profiles;
          profiles.end();
          profiles.provisional = provisional;
          throw error;
        }
      }),
  ),
];
