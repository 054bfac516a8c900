import { status } from '@grpc/grpc-js';
import { z } from 'zod';
import { orRefusal, RpcError } from '../clients/grpc/errors.js';
import { openConsole } from '../dut/console.js';
import { toolRequest } from '../dut/credentialz.js';
import type { Dut } from '../dut/dut.js';
import { stepSchema } from '../platforms/schema.js';
import { managementTlsStepSchema, restoreManagementTls } from './management-tls-step.js';
import { deleteOverNetconf, netconfStepSchema } from './netconf-step.js';
import { policyStepSchema, restorePolicy } from './policy-step.js';
import { commitToHost, expectHostKey, restoreMethods } from './ssh-server-steps.js';
import { execute, typeLines } from './ssh-steps.js';
import { deleteSslProfile } from './ssl-profile-step.js';

/** A change to a device, as data, so that a journal can hold it. Journals outlive releases: only ever add to this. */
export const journalStepSchema = z.union([
  stepSchema,
  policyStepSchema,
  netconfStepSchema,
  managementTlsStepSchema,
  z.object({ do: z.literal('delete-ssl-profile'), id: z.string() }),
  z.object({ do: z.literal('ssh-methods'), methods: z.array(z.string()) }),
  z.object({ do: z.literal('expect-host-key'), key: z.string() }),
  z.object({ do: z.enum(['hiba-off', 'console-logout']) }),
]);

export type Step = z.output<typeof journalStepSchema>;

export async function performStep(dut: Dut, step: Step): Promise<void> {
  const { gnmi } = dut;
  switch (step.do) {
    case 'gnmi-update':
    case 'gnmi-replace':
      return gnmi.despiteRestart(() => gnmi.set({ ...step, kind: step.do === 'gnmi-update' ? 'update' : 'replace' }));
    case 'gnmi-delete': {
      const refusal = await gnmi.despiteRestart(() => orRefusal(gnmi.set({ ...step, kind: 'delete' })));
      if (refusal instanceof RpcError && refusal.code !== status.NOT_FOUND) throw refusal;
      return;
    }
    case 'gnmi-cli':
      return gnmi.despiteRestart(() => gnmi.setCli(step.text));
    case 'ssh-exec':
      return execute(dut, step.text);
    case 'ssh-cli':
      return typeLines(dut, step.text);
    case 'netconf-delete':
      return deleteOverNetconf(dut, step.config);
    case 'policy':
      return restorePolicy(dut, step, (command) => performStep(dut, command));
    case 'management-tls':
      return restoreManagementTls(dut, step, (command) => performStep(dut, command));
    case 'delete-ssl-profile':
      return deleteSslProfile(dut, step.id);
    case 'ssh-methods':
      return restoreMethods(dut, step.methods);
    case 'expect-host-key':
      return expectHostKey(dut, step.key);
    case 'hiba-off':
      return commitToHost(dut, toolRequest(false));
    case 'console-logout': {
      const console = await openConsole(dut);
      await console.logOutIfLoggedIn();
      return console.close();
    }
  }
}
