import { CannotJudge } from '../../support/errors.js';

export interface PathElement {
  name: string;
  key: Record<string, string>;
}

const ELEMENT = /\/([^/[\]]+)((?:\[[^=\]]+=(?:\\.|[^\\\]])*\])*)/gy;
const KEY = /\[([^=\]]+)=((?:\\.|[^\\\]])*)\]/g;

/** Reads the string form of a gNMI path, such as /interfaces/interface[name=Ethernet1/1]/config. */
export function parsePath(text: string): PathElement[] {
  const matches = [...text.matchAll(ELEMENT)];
  if (text !== '/' && matches.map(([whole]) => whole).join('') !== text) {
    throw new CannotJudge(`"${text}" is not a gNMI path. Write it like /a/b[key=value]/c`);
  }
  return matches.map(([, name = '', keys = '']) => ({
    name,
    key: Object.fromEntries(
      [...keys.matchAll(KEY)].map(([, key = '', value = '']) => [key, value.replace(/\\(.)/g, '$1')]),
    ),
  }));
}

export function escapeKey(value: string): string {
  return value.replace(/[\\\]]/g, '\\$&');
}

export function withoutModule(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

/** The form that coverage uses: no keys and no module names. */
export function schemaPath(elements: readonly Pick<PathElement, 'name'>[]): string {
  return elements.map(({ name }) => `/${withoutModule(name)}`).join('');
}
