import type { KeyPath, YamlSource } from './source.js';

const MAX_DEPTH = 32;
const STEP_KEYS: KeyPath = ['text', 'json', 'command'];

/** Replaces each `${NAME}` in the text values of `content`. `$${` stands for a literal `${`. */
export function withEnvironment(content: unknown, source: YamlSource, at: KeyPath = []): unknown {
  if (at.length > MAX_DEPTH) {
    source.complain(at.slice(0, 3), 'is nested too deeply. Does an alias refer to the node that holds it?');
    source.throwComplaints();
  }
  if (Array.isArray(content)) return content.map((item, index) => withEnvironment(item, source, [...at, index]));
  if (typeof content === 'object' && content !== null) {
    // Top-level keys that start with x- only hold anchors.
    const members = Object.entries(content).filter(([key]) => at.length > 0 || !key.startsWith('x-'));
    return Object.fromEntries(members.map(([key, value]) => [key, withEnvironment(value, source, [...at, key])]));
  }
  if (typeof content !== 'string') return content;
  return content.replace(/\$\$\{|\$\{(\w+)\}/g, (_match, name: string | undefined) => {
    if (name === undefined) return '${';
    const value = process.env[name];
    if (value === undefined)
      source.complain(at, `needs the environment variable ${name}, which is not set. Export it first.`);
    else if (at.slice(-2).some((key) => STEP_KEYS.includes(key))) source.stepVariables.push(value);
    return value ?? '';
  });
}
