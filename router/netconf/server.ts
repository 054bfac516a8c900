import { once } from 'node:events';
import type { Duplex } from 'node:stream';
import type { Element } from '@xmldom/xmldom';
import { CommandService_CmdServiceType as CmdServiceType } from '../../proto/gen/gnsi/acctz_pb.js';
import { authorize, type Decision } from '../aaa/roles.js';
import type { Session } from '../aaa/session.js';
import type { Accountant } from '../acctz/accountant.js';
import { StatusError } from '../basics/status-error.js';
import { DataError } from '../datastore/data-error.js';
import { Framing } from './framing.js';
import { LIBRARY_ID } from './library.js';
import type { Operations } from './operations.js';
import type { Stores } from './stores.js';
import { BASE, childrenOf, element, namespaceOf, parseXml, serialize, textOf, type XmlNode } from './xml.js';

const PREFIX = 'urn:ietf:params:netconf:';
const CHUNKED = `${PREFIX}base:1.1`;

/** The SSH subsystem. */
export class NetconfServer {
  private sessions = 0;

  constructor(
    readonly operations: Operations,
    private readonly stores: Stores,
    private readonly accountant: Accountant,
  ) {}

  capabilities(): string[] {
    const stores = this.operations.writable.map((store) => (store === 'running' ? 'writable-running' : store));
    return [
      `${PREFIX}base:1.0`,
      CHUNKED,
      ...[...stores, 'rollback-on-error'].map((name) => `${PREFIX}capability:${name}:1.0`),
      `${PREFIX}capability:yang-library:1.1?revision=2019-01-04&content-id=${LIBRARY_ID}`,
      // Only a module in YANG 1.0 is announced here.
      `${namespaceOf('ietf-sampled-streaming')}?module=ietf-sampled-streaming&revision=2019-06-25`,
    ];
  }

  /** Rejects if the client breaks the framing. */
  async serve(stream: Duplex, login: Session): Promise<void> {
    const session = ++this.sessions;
    const framing = new Framing();
    const capabilities = this.capabilities();
    const send = (node: XmlNode): boolean => stream.write(framing.frame(serialize({ ...node, namespace: BASE })));
    send(
      element('hello', [
        element(
          'capabilities',
          capabilities.map((uri) => element('capability', uri)),
        ),
        element('session-id', `${session}`),
      ]),
    );

    const closed = new AbortController();
    stream.once('close', () => closed.abort());
    let isGreeted = false;
    try {
      for await (const message of framing.messages(stream.iterator({ destroyOnReturn: false }))) {
        if (isGreeted) {
          const { reply, isLast } = await this.answer(message, login, session);
          if (!send(reply)) await once(stream, 'drain', { signal: closed.signal });
          if (isLast) return;
        } else {
          const offered = childrenOf(parseXml(message), 'capabilities').flatMap((list) =>
            childrenOf(list).map((uri) => textOf(uri).trim()),
          );
          if (!offered.some((uri) => uri.startsWith(`${PREFIX}base:`) && capabilities.includes(uri))) return;
          framing.isChunked = offered.includes(CHUNKED) && capabilities.includes(CHUNKED);
          isGreeted = true;
        }
      }
    } finally {
      this.stores.release(session);
    }
  }

  authorize({ user }: Session, operation: string): Decision {
    return authorize(user.role, 'netconf', operation);
  }

  tagOf(error: unknown): string {
    if (error instanceof DataError) return error.tag;
    return error instanceof StatusError ? 'invalid-value' : 'operation-failed';
  }

  private async answer(
    message: string,
    login: Session,
    session: number,
  ): Promise<{ reply: XmlNode; isLast?: boolean }> {
    let attributes = {};
    try {
      const rpc = parseXml(message);
      attributes = Object.fromEntries(
        [...rpc.attributes].filter(({ name }) => name !== 'xmlns').map(({ name, value }) => [name, value]),
      );
      const request = requestOf(rpc);
      const words = [request.localName ?? ''];
      const decision = this.authorize(login, words.join());
      this.accountant.command(login, { service: CmdServiceType.NETCONF, typed: words, words }, decision);
      if (!decision.permitted) throw new DataError('access-denied', decision.detail);
      const content = await this.operations.perform(request, { session, role: login.user.role });
      return {
        reply: element('rpc-reply', content ?? [element('ok')], attributes),
        isLast: request.localName === 'close-session',
      };
    } catch (error) {
      const appTag = error instanceof DataError ? error.appTag : undefined;
      const parts = [
        element('error-type', 'application'),
        element('error-tag', this.tagOf(error)),
        element('error-severity', 'error'),
        ...(appTag ? [element('error-app-tag', appTag)] : []),
        element('error-message', error instanceof Error ? error.message : ''),
      ];
      return { reply: element('rpc-reply', [element('rpc-error', parts)], attributes) };
    }
  }
}

function requestOf(rpc: Element): Element {
  const [request, ...others] = childrenOf(rpc);
  if (rpc.localName !== 'rpc' || rpc.namespaceURI !== BASE || !request || others.length > 0)
    throw new DataError('malformed-message', 'the message is not an rpc with one operation');
  if (!rpc.hasAttribute('message-id')) throw new DataError('missing-attribute', 'there is no message-id');
  return request;
}
