import * as z from 'zod';
import { openConsole } from '../dut/console.js';
import type { Dut } from '../dut/dut.js';
import { stepSchema } from '../platforms/schema.js';
import { managementTlsStepSchema, restoreManagementTls } from './management-tls-step.js';
import { deletingOverNetconf, netconfStepSchema } from './netconf-step.js';
import { plainUndo } from './plain-step.js';
import { policyStepSchema, restoringPolicy } from './policy-step.js';
import { reverting, revertStepSchema } from './revert-step.js';
import { sshServerStepSchema, sshServerUndo } from './ssh-server-steps.js';
import { deletingSslProfile } from './ssl-profile-step.js';
import { carryOut, type Undo } from './undo.js';

/** A change to a device, as data, so that a journal can hold it. Journals outlive releases: only ever add to this. */
export const journalStepSchema = z.union([
  stepSchema,
  revertStepSchema,
  policyStepSchema,
  netconfStepSchema,
  managementTlsStepSchema,
  z.object({ do: z.literal('delete-ssl-profile'), id: z.string() }),
  sshServerStepSchema,
  z.object({ do: z.literal('console-logout') }),
]);

export type Step = z.output<typeof journalStepSchema>;

/** Resolves once the device reads as before. */
export async function undoStep(dut: Dut, step: Step): Promise<void> {
  if (step.do === 'management-tls') return restoreManagementTls(dut, step);
  await carryOut(dut, await undoOf(dut, step));
}

function undoOf(dut: Dut, step: Exclude<Step, { do: 'management-tls' }>): Undo | Promise<Undo> {
  switch (step.do) {
    case 'revert':
      return reverting(dut, step);
    case 'netconf-delete':
      return deletingOverNetconf(dut, step);
    case 'policy':
      return restoringPolicy(dut, step);
    case 'delete-ssl-profile':
      return deletingSslProfile(dut, step.id);
    case 'ssh-methods':
    case 'expect-host-key':
    case 'expect-ssh-leaf':
    case 'hiba-off':
    case 'ssh-given-away':
    case 'ssh-not-rolled-back':
      return sshServerUndo(dut, step);
    case 'console-logout':
      return { act: () => logOutOfConsole(dut) };
    default:
      return plainUndo(dut, step);
  }
}

async function logOutOfConsole(dut: Dut): Promise<void> {
  const console = await openConsole(dut);
  await console.logOutIfLoggedIn();
  await console.close();
}
