import { once } from 'node:events';
import { request, type IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import type { TLSSocket } from 'node:tls';
import { addressText, type Address } from '../../support/address.js';
import { ConnectionError } from '../../support/errors.js';
import { whileWaiting } from '../../support/notices.js';
import { inSeconds } from '../../support/time.js';
import type { ClientContext } from '../common/context.js';
import { advised } from '../common/doubts.js';
import { dial, endsOf, networkCause, type SocketEnds } from '../common/network.js';
import { distrustOf, startTls, tlsObjection, type TlsSettings } from '../common/tls.js';

export interface HttpsEndpoint extends Address {
  tls: TlsSettings;
}

export interface HttpsRequest {
  method?: string | undefined;
  path: string;
  headers?: Record<string, string> | undefined;
  body?: string | undefined;
}

/** One request with Basic authentication, on a connection of its own. The body of the response is not read. */
export async function httpsRequest(
  endpoint: HttpsEndpoint,
  login: { username: string; password: string },
  { method = 'GET', path, headers, body }: HttpsRequest,
  context: ClientContext,
): Promise<{ code: number; ends: SocketEnds }> {
  const socket = await dial('HTTPS', endpoint, context);
  const ends = endsOf(socket);
  const { rpc } = context.deadlines;
  const auth = `${login.username}:${login.password}`;
  const secured = await secure(socket, endpoint, context);
  const outgoing = request({
    method,
    path,
    auth,
    headers: { host: addressText(endpoint), ...headers },
    createConnection: () => secured,
  });
  const wait = { what: `an HTTPS response from ${addressText(endpoint)}`, ms: rpc, signal: context.signal };
  const timer = setTimeout(() => outgoing.destroy(new Error(`timed out: no response within ${inSeconds(rpc)}`)), rpc);
  try {
    const [response] = (await whileWaiting(wait, once(outgoing.end(body), 'response'))) as [IncomingMessage];
    context.exchange.note(
      'received',
      `HTTPS to ${addressText(endpoint)}`,
      () => `${method} ${path} as "${login.username}", from ${addressText(ends.suite)}: ${response.statusCode ?? ''}`,
    );
    return { code: response.statusCode ?? 0, ends };
  } catch (error) {
    throw new ConnectionError(`HTTPS to ${addressText(endpoint)}: ${networkCause(error)}`);
  } finally {
    clearTimeout(timer);
    outgoing.on('error', () => undefined).destroy();
  }
}

async function secure(socket: Socket, endpoint: HttpsEndpoint, context: ClientContext): Promise<TLSSocket> {
  const { connect } = context.deadlines;
  const secured = startTls(socket, endpoint.host, endpoint.tls, 'http/1.1').on('error', () => undefined);
  const timer = setTimeout(
    () => secured.destroy(new Error(`timed out: no TLS handshake within ${inSeconds(connect)}`)),
    connect,
  );
  try {
    await once(secured, 'secureConnect', { signal: context.signal });
    const distrust = distrustOf(secured, secured.getPeerCertificate().raw, endpoint.tls);
    if (distrust) throw distrust;
    return secured;
  } catch (error) {
    secured.destroy();
    const { cause = networkCause(error), advice } = tlsObjection(error, 'https.tls') ?? {};
    throw new ConnectionError(`HTTPS to ${addressText(endpoint)}: ${advised(cause, advice, true)}`);
  } finally {
    clearTimeout(timer);
  }
}
