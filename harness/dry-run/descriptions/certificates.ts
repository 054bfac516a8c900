import type { DutConfig } from '../../testbed/dut-config.js';
import type { Descriptions, ListedStep } from './model.js';
import { listedSteps, sent } from './steps.js';

type Form = 'ssl-profile' | 'spare-server' | 'management-tls' | 'default-profile' | 'default-profile:finalized';

export function certificateChanges({ profile }: DutConfig): Descriptions<Form> {
  const management = profile.certz.management || undefined;
  const ofServers = (part: 'create' | 'remove'): ListedStep[] =>
    profile.certz.servers.flatMap((server) => listedSteps(server[part], { name: server.name, port: `${server.port}` }));
  const rotation = management?.bind ? [] : sent('certz', `Rotate ${management?.profile ?? '{original}'}`);
  return {
    'ssl-profile': {
      title: 'Test SSL profiles',
      does: 'Adds profiles named gnsi- + 10 hex digits, and rotates test certificates, keys, trust bundles and CRLs in them. May also ask to delete such a name that it never added.',
      steps: sent('certz', 'AddProfile {profile}', 'Rotate {profile}'),
      noticedBy:
        'Whoever rotates certificates at the same moment may be refused as busy. A device that ignores profile ids shows the first test certificate to its clients for a moment, and then gets no other.',
      undo: 'Removed when the journey ends.',
      undoSteps: sent('certz', 'DeleteProfile {profile}'),
    },
    'spare-server': {
      title: 'Spare gRPC servers',
      does: 'Starts a further gRPC server with a test profile.',
      steps: ofServers('create'),
      noticedBy: 'A further port is open meanwhile. Some devices restart all their gRPC servers on such a change.',
      undo: 'Removed when the journey ends.',
      undoSteps: ofServers('remove'),
    },
    'management-tls': {
      title: 'Test certificates on the management server',
      does: 'Has the gRPC server that everybody uses present a test certificate, and trust test CAs.',
      steps: [...listedSteps(management?.save), ...listedSteps(management?.bind), ...rotation],
      condition:
        profile.certz.servers.length > 0
          ? 'no spare server can be made or reached, or no SSL profile can be added'
          : undefined,
      noticedBy: 'Its other clients are shut out meanwhile.',
      undo: 'Over SSH, by steps that are tried out first.',
      undoSteps: [...listedSteps(management?.restore), ...listedSteps(management?.discard)],
    },
    'default-profile': {
      title: 'Attempts on the default SSL profile',
      does: 'Uploads test material to it, also under a blank and an unknown id, and cancels. Asks for its deletion. The device should refuse each.',
      steps: sent(
        'certz',
        'Rotate system_default_profile',
        'Rotate ""',
        'Rotate {unknown id}',
        'DeleteProfile system_default_profile',
      ),
      noticedBy:
        'Nobody if the device refuses. Otherwise the clients of each server with that profile, or of the management server.',
      undo: "A faulty device loses the profile for good. With --allow management-tls, the management server's way back is prepared and taken too.",
      isLasting: true,
    },
    'default-profile:finalized': {
      title: 'Finalizing a change to the default SSL profile',
      does: 'Finalizes that upload, which the device then has to refuse.',
      condition: 'the device has accepted the upload',
      noticedBy: 'Nobody if the device refuses, and otherwise the clients of each server with that profile.',
      undo: 'A faulty device keeps the test material.',
      isLasting: true,
    },
  };
}
