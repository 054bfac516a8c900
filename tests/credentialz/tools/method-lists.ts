// Lists of allowed methods that are shown to take effect.
import { NotTried, Unmet } from '../../../harness/kit/journey.js';
import { knownMethods } from '../../../harness/kit/ssh.js';
import { credentialz } from '../requirements.js';
import { accepted, notLive } from './blame.js';
import { methodsChange } from './host-changes.js';
import type { Lab } from './lab.js';
import { isRight, methodsProbe, survey } from './probes.js';

const { passwordDisabled } = credentialz.methods;

/** One of the two password methods can go without locking anyone out. */
export function withoutSpareMethod(methods: readonly string[]): string[] {
  return knownMethods(methods).filter((method) => method !== 'keyboard-interactive' || !methods.includes('password'));
}

/** Resolves to the list once it is what the SSH server offers. Credentialz-X28 judges a list that it never comes to be. */
export async function commitMethods(lab: Lab, methods: string[]): Promise<string[]> {
  await accepted(passwordDisabled, 'a list of methods', lab.applyToHost(methodsChange(methods)));
  const [cell] = await survey(lab.dut, [methodsProbe(lab.dut, methods)]);
  if (cell && !isRight(cell))
    throw new NotTried(`the SSH server offers ${cell.actual} under a list of ${cell.expected}`);
  return methods;
}

/** For a list that has changed nothing before finalize. It is the waiting that is at fault only if it does after one. */
export async function methodsNotLive(lab: Lab, methods: readonly string[]): Promise<Unmet> {
  const { dut } = lab;
  const before = await dut.ssh.offeredMethods();
  const [subject, expected, actual] = [
    `the methods on offer under a list of ${methods.join(', ')}`,
    methods.join(', '),
    before.join(', '),
  ];
  if (lab.hostLimit) return notLive(subject, expected, actual);
  await accepted(passwordDisabled, 'a list of methods', lab.applyToHost(methodsChange(methods)));
  const hasChanged = (await dut.ssh.offeredMethods()).join() !== before.join();
  await accepted(passwordDisabled, 'a list of methods', lab.applyToHost(methodsChange(before)));
  return hasChanged ? notLive(subject, expected, actual) : new Unmet(passwordDisabled, { subject, expected, actual });
}
