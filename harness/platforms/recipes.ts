// What several profiles are built from.
import type { AccountRecipe, ConfigStep, Profile, ServerRecipe, Showing } from './schema.js';

export const USER = '/system/aaa/authentication/users/user[username={username}]';
export const GRPC_SERVER = '/system/grpc-servers/grpc-server[name={name}]';
export const AUTHENTICATION_METHOD = '/system/aaa/authentication/config/authentication-method';

export function openConfigAccount(role: string): AccountRecipe {
  return {
    create: [{ do: 'gnmi-update', path: `${USER}/config`, json: JSON.stringify({ username: '{username}', role }) }],
    remove: [{ do: 'gnmi-delete', path: USER }],
  };
}

/** The name and port of the spare gRPC server, unless a testbed gives others. */
export const SPARE = { name: 'gnsi-conformance', port: 10162 };

/** A recipe's JSON, in which the port is filled in as a number. */
export function recipeJson(value: object): string {
  return JSON.stringify(value).replaceAll('"{port}"', '{port}');
}

export function openConfigServer(name: string, port: number, further: object = {}): ServerRecipe {
  const settings = { enable: true, port: '{port}', 'transport-security': true, 'certificate-id': '{profile}' };
  const json = recipeJson({ name: '{name}', ...settings, ...further });
  return {
    name,
    port,
    create: [{ do: 'gnmi-update', path: `${GRPC_SERVER}/config`, json }],
    remove: [{ do: 'gnmi-delete', path: GRPC_SERVER }],
  };
}

export const OPENCONFIG_BINDING: ConfigStep[] = [
  {
    do: 'gnmi-replace',
    path: `${GRPC_SERVER}/config/certificate-id`,
    json: '"{profile}"',
  },
];

export const OPENCONFIG_ADMIN = openConfigAccount('openconfig-aaa-types:SYSTEM_ROLE_ADMIN');

/** One transaction in the device's own syntax. */
export function cliSteps(...lines: string[]): ConfigStep[] {
  return [{ do: 'gnmi-cli', text: lines.join('\n') }];
}

/** The command should filter too, so that other people's secrets stay on the device. */
export function shownBy(text: string, lines: string): Showing[] {
  return [{ read: 'ssh-exec', text, lines }];
}

export function allGrpcOn(port: number): Omit<Profile['ports'], 'ssh'> {
  return { gnmi: port, gnoi: port, gnsi: port, gribi: port, p4rt: port };
}
