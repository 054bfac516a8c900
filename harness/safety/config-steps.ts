// The steps that profiles and users' journeys are written in.
import { status } from '@grpc/grpc-js';
import { orRefusal, RpcError } from '../clients/grpc/errors.js';
import type { Dut } from '../dut/dut.js';
import type { ConfigStep } from '../platforms/schema.js';
import { execute, typeLines } from './ssh-steps.js';

/** It names what it writes, unlike a step in the device's own syntax. */
export type PathStep = Extract<ConfigStep, { path: string }>;

export function isPathStep(step: ConfigStep): step is PathStep {
  return 'path' in step;
}

export function goesOverSsh(step: ConfigStep): boolean {
  return step.do.startsWith('ssh-');
}

export async function performStep(dut: Dut, step: ConfigStep): Promise<void> {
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
  }
}
