import type { IncomingMessage } from 'node:http';
import { createServer } from 'node:https';
import { CommandService_CmdServiceType as CmdServiceType } from '../../proto/gen/gnsi/acctz_pb.js';
import type { Accounts } from '../aaa/accounts.js';
import { authorize } from '../aaa/roles.js';
import type { Accountant } from '../acctz/accountant.js';
import type { Device } from '../cli/commands.js';
import { toJson } from '../datastore/json.js';
import { pathOf, withoutModule } from '../datastore/path.js';
import { nodesAlong } from '../datastore/schema.js';
import type { TlsIdentity } from '../pki/factory-certificates.js';
import { PRODUCT } from '../system/chassis.js';
import { endsOf, Port } from '../system/port.js';

interface Parts {
  device: Device;
  accounts: Accounts;
  accountant: Accountant;
}

interface Page {
  code: number;
  type?: string;
  body?: string;
}

const RESTCONF_DATA = '/restconf/data/';

/** A read-only RESTCONF for containers, and a web UI of one page. Each request is authenticated and accounted alone. */
export class WebServer {
  readonly port: Port;

  constructor(
    private readonly parts: Parts,
    identity: TlsIdentity,
  ) {
    // Made at the first connection, since most runs have none.
    let server: ReturnType<typeof createServer> | undefined;
    this.port = new Port(parts.device.chassis, (socket) => {
      server ??= createServer(identity, (request, response) => {
        const { code, type = 'text/plain', body = '' } = this.respond(request);
        response
          .writeHead(code, {
            'content-type': type,
            ...(code === 401 && { 'www-authenticate': 'Basic realm="router"' }),
          })
          .end(body);
      });
      server.emit('connection', socket);
    });
  }

  private respond({ method = '', url = '', headers, socket }: IncomingMessage): Page {
    const { accounts, accountant } = this.parts;
    const [, encoded] = /^Basic (\S+)$/i.exec(headers.authorization ?? '') ?? [];
    if (encoded === undefined) return { code: 401 };
    const [username = '', ...password] = Buffer.from(encoded, 'base64').toString().split(':');
    const user = accounts.checkPassword(username, password.join(':'));
    const service = url.startsWith('/restconf') ? CmdServiceType.RESTCONF : CmdServiceType.WEBUI;
    const decision = user.refusal === undefined ? authorize(user.role, 'web', url) : undefined;
    accountant.webRequest({ user, ends: endsOf(socket) }, service, [method, url], decision);

    if (!decision) return { code: 401 };
    if (!decision.permitted) return { code: 403, body: decision.detail };
    if (method !== 'GET') return { code: 405 };
    if (url.startsWith(RESTCONF_DATA)) return this.container(url.slice(RESTCONF_DATA.length));
    return url === '/' ? { code: 200, body: `${PRODUCT.name}: ${this.parts.device.hostname()}\n` } : { code: 404 };
  }

  private container(resource: string): Page {
    const { datastore } = this.parts.device;
    const path = pathOf(resource.split('/').map(withoutModule));
    const nodes = nodesAlong(datastore.schema, path);
    if (!nodes?.every(({ kind }) => kind === 'container')) return { code: 404 };
    const name = `${nodes.findLast(({ module }) => module)?.module ?? ''}:${path.at(-1)?.name ?? ''}`;
    const members = Object.entries(toJson(datastore.schema, path, datastore.read(path), true) as object);
    // Only the outermost name, and one of another module, carries its module.
    const content = Object.fromEntries(
      members.map(([member, value]) => [member.replace(name.replace(/:.*/, ':'), ''), value]),
    );
    return { code: 200, type: 'application/yang-data+json', body: JSON.stringify({ [name]: content }) };
  }
}
