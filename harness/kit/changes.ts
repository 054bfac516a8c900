// Changing a device so that the change is undone. A journey has no other way.
export { profileChange } from '../operations/profile-change.js';
export type { ChangeKind } from '../safety/change-kinds.js';
export type { Change, Planned } from '../safety/changes.js';
export { goesOverSsh, performStep } from '../safety/config-steps.js';
export { Ledger } from '../safety/ledger.js';
export { boundProfile, managementCertificate, type ManagementTlsStep } from '../safety/management-tls-step.js';
export { deleteOverNetconf, deletionStep, readNode, type NetconfStep } from '../safety/netconf-step.js';
export { readPlace, splitLeaf, textOfReading, type GnmiPlace, type Place } from '../safety/places.js';
export type { PolicyStep } from '../safety/policy-step.js';
export { leafPart } from '../safety/revert-plan.js';
export {
  hostRollbackOf,
  leafText,
  showHibaBy,
  sshServerUndo,
  type HibaStep,
  type HostKeysStep,
  type LeafStep,
  type MethodsStep,
  type SshServerStep,
} from '../safety/ssh-server-steps.js';
export { deleteSslProfile, listsProfile, undeletableProfile } from '../safety/ssl-profile-step.js';
export { undoStep, type Step } from '../safety/steps.js';
export { carryOut } from '../safety/undo.js';
export { requireChannel, requireNoneStuck } from '../safety/way-back.js';
