import type { DutConfig } from '../../testbed/dut-config.js';
import type { Descriptions } from './model.js';
import { sent } from './steps.js';

const CANCEL = "The rotation is cancelled, so it rests on the device's own rollback.";

export function sshServerChanges({
  profile: { glome },
}: DutConfig): Descriptions<'ssh-server' | 'host-keys' | 'glome'> {
  return {
    'ssh-server': {
      title: 'Other SSH host keys, user CAs and login methods, not finalized',
      does: "Puts test material in place of the SSH server's own, restricts its login methods, and turns HIBA on.",
      steps: sent('credentialz', 'RotateHostParameters'),
      noticedBy: 'SSH users meet another host key, or are refused, meanwhile.',
      undo: `${CANCEL} If that is broken, login methods and HIBA are put back, host keys and CAs are lost, and the run makes no further such change.`,
      isLasting: true,
    },
    'host-keys': {
      title: 'Replacing SSH host keys and user CAs for good',
      does: 'Finalizes test host keys, host certificates and trusted user CAs, other login methods, and HIBA.',
      steps: sent('credentialz', 'RotateHostParameters, with Finalize'),
      noticedBy: 'Every SSH client meets another host key, and the certificates of users no longer admit them.',
      undo: 'Keys and CAs cannot be read, so install your own again afterwards. The login methods are put back, and HIBA is left off.',
      isLasting: true,
    },
    glome: {
      title: 'GLOME on the console, not finalized',
      does: 'Turns GLOME on, with the key in profile.glome.',
      steps: glome ? sent('credentialz', `RotateHostParameters: glome, for ${glome.urlPrefix}`) : [],
      noticedBy: 'Whoever logs in on the console meanwhile.',
      undo: CANCEL,
    },
  };
}
