// The inventories in a lab's folder, which hold each login as it was at deployment.
import * as z from 'zod';
import { YamlSource } from '../../testbed/source.js';
import { fitted } from '../../testbed/validate.js';
import { byName, mapping, optional, placeIn, word } from '../common/documents.js';
import type { DeployedNode } from './node.js';
import type { StatedLogin } from './topology.js';

export type Inventory = (node: DeployedNode) => StatedLogin;

/** containerlab puts no quotes around a password, so YAML may take it for anything. Only its place is needed. */
const password = optional(z.unknown());

const variables = optional(mapping({ ansible_user: optional(word), ansible_password: password }));
const ansibleSchema = mapping({
  all: mapping({
    vars: variables,
    children: optional(byName(optional(mapping({ vars: variables, hosts: optional(byName(variables)) })))),
  }),
});
const nornirSchema = optional(byName(optional(mapping({ username: optional(word), password }))));

export function readAnsible(path: string): Inventory {
  const source = new YamlSource(path);
  const { vars, children = {} } = fitted(source.content(), ansibleSchema, source).all;
  return ({ container }) => {
    const groups = Object.entries(children).filter(([, group]) => Object.hasOwn(group?.hosts ?? {}, container));
    const levels = [
      ...groups.map(([name, group]) => ({
        set: group?.hosts?.[container],
        at: ['children', name, 'hosts', container],
      })),
      ...groups.map(([name, group]) => ({ set: group?.vars, at: ['children', name, 'vars'] })),
      { set: vars, at: ['vars'] },
    ];
    const at = levels.find(({ set }) => set?.ansible_password)?.at;
    return {
      username: levels.find(({ set }) => set?.ansible_user)?.set?.ansible_user,
      password: at && placeIn(source, 'all', ...at, 'ansible_password'),
    };
  };
}

export function readNornir(path: string): Inventory {
  const source = new YamlSource(path);
  const hosts = fitted(source.content(), nornirSchema, source) ?? {};
  return ({ name }) => ({
    username: hosts[name]?.username,
    password: hosts[name]?.password ? placeIn(source, name, 'password') : undefined,
  });
}
