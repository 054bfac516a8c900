import type { ConfigStep } from '../../platforms/schema.js';
import { filledIn } from '../../platforms/templates.js';
import type { ListedStep } from './model.js';

const CHANNELS: Record<ConfigStep['do'], string> = {
  'gnmi-update': 'gNMI update',
  'gnmi-replace': 'gNMI replace',
  'gnmi-delete': 'gNMI delete',
  'gnmi-cli': 'CLI over gNMI',
  'ssh-exec': 'SSH exec',
  'ssh-cli': 'CLI over SSH',
};

/** A placeholder stays unless `values` has it. */
export function listedSteps(
  steps: readonly ConfigStep[] | false | undefined,
  values: Record<string, string> = {},
): ListedStep[] {
  return filledIn(steps || [], values).map((step) => ({ via: CHANNELS[step.do], text: textOf(step) }));
}

export function sent(via: string, ...texts: string[]): ListedStep[] {
  return [...new Set(texts)].map((text) => ({ via, text }));
}

function textOf(step: ConfigStep): string {
  if (!('path' in step)) return step.text;
  const path = step.origin === undefined ? step.path : `${step.origin}:${step.path}`;
  return 'json' in step ? `${path} = ${step.json}` : path;
}
