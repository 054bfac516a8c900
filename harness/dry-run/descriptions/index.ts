import type { ChangeForm } from '../../safety/change-kinds.js';
import type { DutConfig } from '../../testbed/dut-config.js';
import { certificateChanges } from './certificates.js';
import { deviceChanges } from './device.js';
import { loginChanges } from './logins.js';
import type { Description } from './model.js';
import { modelChanges } from './models.js';
import { policyChanges } from './policies.js';
import { sshServerChanges } from './ssh-server.js';

export function descriptionsOf(config: DutConfig): Record<ChangeForm, Description> {
  const [authz, pathz] = [policyChanges(config, 'authz'), policyChanges(config, 'pathz')];
  return {
    ...deviceChanges(config),
    ...loginChanges(config),
    ...certificateChanges(config),
    ...sshServerChanges(config),
    ...modelChanges(config),
    'authz-policy': authz.harmless,
    'authz-policy:displacing': authz.displacing,
    'authz-policy:finalized': authz.finalized,
    'authz-policy:unread': authz.unread,
    'pathz-policy': pathz.harmless,
    'pathz-policy:displacing': pathz.displacing,
    'pathz-policy:finalized': pathz.finalized,
    'pathz-policy:unread': pathz.unread,
  };
}
