import { invalid } from '../basics/status-error.js';
import { pathText, type Path } from '../datastore/path.js';
import { schemaPathOf } from '../seams/data.js';
import type { Parts } from './stand-in.js';

interface Role {
  cli: { 'deny-command-list': string[] };
}

interface Server {
  'admin-state'?: string;
  'network-instance'?: string;
  port?: number;
  services?: string[];
  'tls-profile'?: string;
}

interface FilterEntry {
  match?: { ipv4?: { protocol?: string }; transport?: { 'destination-port'?: { value?: number } } };
  action?: { accept?: object };
}

/** The parts of SR Linux's native model that its profile reads and writes. */
export class SrLinuxModel {
  private readonly written = new Map<string, object>();
  private readonly spares = new Map<string, Server>();
  private readonly filter = new Map<string, FilterEntry>();

  constructor(private readonly parts: Parts) {}

  /** A list entry, as it was written. */
  get(path: Path): object | undefined {
    return this.written.get(pathText(path));
  }

  /** No value deletes. */
  set(path: Path, value: object | undefined): void {
    this.apply(path, value);
    if (value) this.written.set(pathText(path), { ...this.get(path), ...value });
    else this.written.delete(pathText(path));
  }

  private apply(path: Path, value: object | undefined): void {
    const [key = ''] = Object.values(path.at(-1)?.key ?? {});
    switch (schemaPathOf(path)) {
      case '/system/aaa/authorization/role':
        return this.setRole(key, value as Role | undefined);
      case '/system/grpc-server':
        return this.setServer(key, value);
      case '/acl/acl-filter/entry':
        if (path[1]?.key.name !== 'cpm') throw invalid('there is no such filter');
        if (value) this.filter.set(`${path[1].key.type} ${key}`, value);
        else this.filter.delete(`${path[1].key.type} ${key}`);
        for (const [name, server] of this.spares) this.setServer(name, server);
        return;
      default:
        throw invalid('the native path is not known');
    }
  }

  private setRole(name: string, role: Role | undefined): void {
    const { aaa } = this.parts;
    if (role) aaa.roles.set(name, new RegExp(`^(${role.cli['deny-command-list'].join('|')})`));
    else aaa.removeRole(name);
  }

  private setServer(name: string, server: Server | undefined): void {
    const { router, servers } = this.parts;
    if (!server) {
      servers.remove(name);
      this.spares.delete(name);
    } else if (name === router.grpc.management) servers.bind(name, server['tls-profile'] ?? '');
    else {
      const { port, services = [], 'tls-profile': profile } = server;
      servers.configure(name, {
        enable: server['admin-state'] === 'enable' && server['network-instance'] === 'mgmt' && this.accepts(port),
        port,
        services: services.map((service) => service.toUpperCase()),
        'certificate-id': profile,
      });
      this.spares.set(name, server);
    }
  }

  /** A port that the control plane's filter does not list cannot be reached. */
  private accepts(port: number | undefined): boolean {
    return [...this.filter.values()].some(
      ({ match, action }) =>
        action?.accept && match?.ipv4?.protocol === 'tcp' && match.transport?.['destination-port']?.value === port,
    );
  }
}
