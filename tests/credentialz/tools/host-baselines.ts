// How each part of the SSH server's settings reads before a journey changes it.
import {
  leafText,
  type ChangeKind,
  type HostKeysStep,
  type LeafStep,
  type MethodsStep,
} from '../../../harness/kit/changes.js';
import type { Dut } from '../../../harness/kit/device.js';
import { orSkip, Skip } from '../../../harness/kit/journey.js';
import { knownMethods, publicLine } from '../../../harness/kit/ssh.js';
import { GLOME_STATE, SSH_SERVER, type HostChange } from './host-changes.js';
import { onceWithdrawn } from './withdrawn-labels.js';

export type Aspect = 'user CAs' | 'host keys' | 'login methods' | 'GLOME';

/** The step that shows the effect comes first. */
export type Baseline = (MethodsStep | HostKeysStep | LeafStep)[];

export const DESCRIPTIONS: Record<Aspect, string> = {
  'user CAs': 'changed SSH user CAs',
  'host keys': 'a changed SSH host key',
  'login methods': 'changed SSH login methods',
  GLOME: 'changed GLOME settings',
};

export const GLOME_ENABLED = `${GLOME_STATE}/enabled`;

const ASPECTS: Record<string, Aspect> = {
  sshCaPublicKey: 'user CAs',
  serverKeys: 'host keys',
  generateKeys: 'host keys',
  authenticationAllowed: 'login methods',
  glome: 'GLOME',
};

export function aspectOf({ forms: [{ request }] }: HostChange): Aspect | undefined {
  return ASPECTS[request?.case ?? ''];
}

export function kindOfAspect(aspect: Aspect | undefined): ChangeKind {
  return aspect === 'GLOME' ? 'glome' : 'ssh-server';
}

export async function readBaseline(dut: Dut, aspect: Aspect, { forms: [{ request }] }: HostChange): Promise<Baseline> {
  switch (aspect) {
    case 'user CAs':
      return leafStep(dut, `${SSH_SERVER}/active-trusted-user-ca-keys-version`);
    case 'host keys': {
      const served = (await dut.ssh.presentedHostKeys()).map(publicLine);
      return [
        ...served.slice(0, 1).map((key): HostKeysStep => ({ do: 'expect-host-key', key, served, made: [] })),
        ...(await leafStep(dut, `${SSH_SERVER}/active-host-key-version`)),
        ...(await leafStep(dut, `${SSH_SERVER}/active-host-certificate-version`)),
      ];
    }
    case 'login methods':
      return [{ do: 'ssh-methods', methods: (await dut.ssh.greeting()).methods, made: [] }];
    case 'GLOME': {
      const version = request?.case === 'glome' ? request.value.keyVersion : undefined;
      return [
        ...(await leafStep(dut, GLOME_ENABLED, 'true')),
        ...(await leafStep(dut, `${GLOME_STATE}/active-glome-key-version`, version?.toString())),
      ];
    }
  }
}

/** Adds what a request will put there, so that an undo can tell it from a later change of the operator's. */
export function noteRequest([step]: Baseline, { forms: [{ request }], presents = [], offers = [] }: HostChange): void {
  if (step?.do === 'ssh-methods') step.made?.push([...offers]);
  if (step?.do !== 'expect-host-key') return;
  // The device may make keys that the suite is never told.
  if (request?.case === 'generateKeys') delete step.made;
  step.made?.push(...presents.map(publicLine));
}

/** Whether a device that has accepted the change will come to read otherwise. */
export function willShow([step]: Baseline, { presents = [], trusts, offers = [] }: HostChange): boolean {
  if (step?.do !== 'ssh-methods') return step !== undefined && (presents.length > 0 || trusts !== undefined);
  return offers.length > 0 && knownMethods(offers).join() !== knownMethods(step.methods).join();
}

/** None for a leaf that cannot be read. */
async function leafStep(dut: Dut, path: string, made?: string): Promise<LeafStep[]> {
  const before = await orSkip(onceWithdrawn(dut, () => leafText(dut, path), String));
  return before instanceof Skip ? [] : [{ do: 'expect-ssh-leaf', path, before, made }];
}
