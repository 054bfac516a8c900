// A topology file. It has no addresses, but the logins and a CA of the user's own.
import type { z } from 'zod';
import { YamlSource, type KeyPath } from '../../testbed/source.js';
import { fitted } from '../../testbed/validate.js';
import { byName, mapping, optional, placeIn, word } from '../common/documents.js';
import type { Place } from '../common/notes.js';
import type { DeployedNode } from './node.js';

const login = { username: optional(word), password: optional(word) };
const level = optional(
  mapping({
    kind: optional(word),
    group: optional(word),
    credentials: optional(mapping({ ...login, 'identity-file': optional(word) })),
    // The older place for them.
    ...login,
  }),
);

const topologySchema = mapping({
  name: word.min(1, 'must not be empty. Add the name of the lab.'),
  topology: mapping({
    nodes: optional(byName(level)),
    kinds: optional(byName(level)),
    groups: optional(byName(level)),
    defaults: level,
  }),
  settings: optional(mapping({ 'certificate-authority': optional(mapping({ cert: optional(word) })) })),
});

export interface StatedLogin {
  username: string | undefined;
  /** Where the password stands. */
  password: Place | undefined;
}

export interface NamedFile {
  path: string;
  place: Place;
}

export class Topology {
  private readonly source: YamlSource;
  private readonly content: z.output<typeof topologySchema>;

  constructor(path: string, text?: string) {
    this.source = new YamlSource(path, text);
    this.content = fitted(this.source.content(), topologySchema, this.source);
  }

  get name(): string {
    return expanded(this.content.name);
  }

  get place(): Place {
    return placeIn(this.source, 'name');
  }

  get ca(): NamedFile | undefined {
    const cert = this.content.settings?.['certificate-authority']?.cert;
    return this.file(cert, ['settings', 'certificate-authority', 'cert']);
  }

  /** The most specific level that has a username or a password wins whole. */
  loginOf(node: DeployedNode): StatedLogin | undefined {
    for (const { settings, at } of this.levelsOf(node)) {
      const username = settings?.credentials?.username ?? settings?.username;
      const key = settings?.credentials?.password ? ['credentials', 'password'] : settings?.password && ['password'];
      if (username ?? key)
        return {
          username: username && expanded(username),
          password: key ? placeIn(this.source, ...at, ...key) : undefined,
        };
    }
    return undefined;
  }

  /** It is inherited by itself, whichever level has the login. */
  identityFileOf(node: DeployedNode): NamedFile | undefined {
    return this.levelsOf(node)
      .map(({ settings, at }) =>
        this.file(settings?.credentials?.['identity-file'], [...at, 'credentials', 'identity-file']),
      )
      .find((file) => file);
  }

  private levelsOf({ name, kind }: DeployedNode): { settings: z.output<typeof level>; at: KeyPath }[] {
    const { nodes = {}, groups = {}, kinds = {}, defaults } = this.content.topology;
    const kindKey = Object.keys(kinds).find((key) => key.toLowerCase() === kind) ?? kind;
    const group = nodes[name]?.group ?? kinds[kindKey]?.group ?? defaults?.group ?? '';
    return [
      { settings: nodes[name], at: ['topology', 'nodes', name] },
      { settings: groups[group], at: ['topology', 'groups', group] },
      { settings: kinds[kindKey], at: ['topology', 'kinds', kindKey] },
      { settings: defaults, at: ['topology', 'defaults'] },
    ];
  }

  private file(name: string | undefined, at: KeyPath): NamedFile | undefined {
    return name ? { path: this.source.resolve(expanded(name)), place: placeIn(this.source, ...at) } : undefined;
  }
}

/** As containerlab fills in the environment: a variable with no value and no default stays as it is. */
function expanded(text: string): string {
  return text.replace(
    /\$(\w+)|\$\{(\w+)(?::?[-=]([^}]*))?\}/g,
    (all, bare?: string, braced?: string, fallback?: string) => process.env[bare ?? braced ?? ''] || (fallback ?? all),
  );
}
