// A profile's prompt is a guess from public sources, and a host name alone can upset it.
import type { Memory } from '../../support/memory.js';

/** What nearly every CLI ends its prompt with. */
export const LIKE_A_PROMPT = /^.{0,78}[^\s>#$%][ ]?[>#$%] ?$/;

/** Holds the pattern of a prompt that the device was seen to have in place of the profile's. */
export function learntPromptOf({ memory }: { memory: Memory }): { pattern?: string } {
  return memory.keep(learntPromptOf, () => ({}));
}

/** Adds what was learnt to a pattern of the profile's. */
export function orLearnt(pattern: string, context: { memory: Memory }): RegExp {
  return new RegExp([pattern, learntPromptOf(context).pattern ?? []].flat().join('|'));
}

/** It also fits the same prompt for another user, privilege or mode. */
export function patternOf(prompt: string): string {
  const body = prompt.replace(/(\([^)]*\))? ?[>#$%] ?$/, '');
  const parts = body.split(/([\w.-]+@|\d+)/).map((part, index) => {
    if (index % 2 === 0) return part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
    return part.endsWith('@') ? '[\\w.-]+@' : '\\d+';
  });
  return `^${parts.join('')}(\\([^)]*\\))? ?[>#$%] ?$`;
}
