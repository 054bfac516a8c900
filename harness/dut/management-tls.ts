// What the gNSI server shows to a new client.
import { createHash, X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { dial } from '../clients/common/network.js';
import { startTls } from '../clients/common/tls.js';
import type { Dut } from './dut.js';

/** The common name of every server certificate that the suite issues. */
export const TEST_SERVER_NAME = 'dut.gnsi-conformance.example';

export function digestOf(der: Buffer | undefined): string {
  return createHash('sha256')
    .update(der ?? '')
    .digest('hex');
}

export function isTestCertificate(der: Buffer): boolean {
  return new X509Certificate(der).subject.split('\n').includes(`CN=${TEST_SERVER_NAME}`);
}

/** From a handshake alone, so it need not be trusted. Undefined if none comes about. */
export async function presentedCertificate(dut: Dut): Promise<Buffer | undefined> {
  const { host, port, tls } = dut.config.grpc.gnsi;
  const socket = tls && (await dial('TLS', { host, port }, dut).catch(() => undefined));
  if (!socket) return undefined;
  const secured = startTls(socket, host, tls, 'h2').on('error', () => undefined);
  const signal = AbortSignal.timeout(dut.deadlines.connect);
  try {
    await once(secured, 'secureConnect', { signal });
    return secured.getPeerCertificate().raw;
  } catch {
    return undefined;
  } finally {
    secured.destroy();
    socket.destroy();
  }
}
