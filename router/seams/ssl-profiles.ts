import { create, type Message } from '@bufbuild/protobuf';
import { Certz, RotateCertificateRequestSchema, type RotateCertificateRequest } from '../../proto/gen/gnsi/certz_pb.js';
import type { Profiles, SslProfile } from '../certz/profiles.js';
import { finalizeOn, type Abandonment } from './rotations.js';
import type { Modification } from './wrap.js';

export function editProfiles(profiles: Profiles, edit: (profile: SslProfile, id: string) => SslProfile): Profiles {
  return new Map([...profiles].map(([id, profile]) => [id, edit(profile, id)]));
}

/** Takes this way of abandoning a rotation for a Finalize: of the upload, or of what `keep` makes of it. */
export function commitsOn(
  how: Abandonment,
  keep: (committed: SslProfile, abandoned: SslProfile) => SslProfile = (_committed, abandoned) => abandoned,
): Modification {
  return (router) => {
    const { profiles, chassis } = router;
    function finalizeFor(last: Message): Message {
      const { sslProfileId } = last as RotateCertificateRequest;
      // A device that is going down stores nothing more.
      if (!chassis.isUp) profiles.provisional &&= profiles.committed;
      profiles.provisional &&= editProfiles(profiles.provisional, (profile, id) =>
        id === sslProfileId && chassis.isUp ? keep(profiles.committed.get(id) ?? {}, profile) : profile,
      );
      return create(RotateCertificateRequestSchema, {
        sslProfileId,
        rotateRequest: { case: 'finalizeRotation', value: {} },
      });
    }
    finalizeOn(router, Certz.method.rotate, how, finalizeFor);
  };
}
