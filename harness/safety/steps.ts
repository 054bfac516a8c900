import { status } from '@grpc/grpc-js';
import { orRefusal } from '../clients/grpc/errors.js';
import { outcomeOf } from '../clients/terminal/cli.js';
import type { Dut } from '../dut/dut.js';
import type { ConfigStep } from '../platforms/schema.js';
import { CannotJudge } from '../support/errors.js';

/** A change to a device, as data, so that a journal can hold it. */
export type Step = ConfigStep;

export async function performStep(dut: Dut, step: Step): Promise<void> {
  switch (step.do) {
    case 'gnmi-update':
    case 'gnmi-replace':
      return dut.gnmi.set({ ...step, kind: step.do === 'gnmi-update' ? 'update' : 'replace' });
    case 'gnmi-delete': {
      const refusal = await orRefusal(dut.gnmi.set({ ...step, kind: 'delete' }));
      if (refusal && refusal.code !== status.NOT_FOUND) throw refusal;
      return;
    }
    case 'gnmi-cli':
      return dut.gnmi.setCli(step.text);
    case 'ssh-exec':
      return execute(dut, step.text);
  }
}

async function execute(dut: Dut, script: string): Promise<void> {
  const { login } = dut.config;
  if (!login) throw new CannotJudge('an ssh-exec step needs a username and password in the testbed');
  const connection = await dut.ssh.logIn(login);
  const { output, exitStatus } = await connection.exec(script);
  await connection.close();
  if (exitStatus || outcomeOf(output, dut.profile.cli) !== 'ran') {
    throw new CannotJudge(`the device refused the commands of an ssh-exec step: ${output.trim()}`);
  }
}
