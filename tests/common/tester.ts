import { X509Certificate } from 'node:crypto';
import type { Dut } from '../../harness/kit/device.js';

/** Every name under which the device may know the testbed's own gRPC client. */
export function testerNames({ config, profile, testTls }: Dut): string[] {
  const names = Object.values(config.grpc).flatMap(({ login, tls }) =>
    [login?.username ?? [], tls && tls.cert ? namesIn(tls.cert) : []].flat(),
  );
  return [...new Set([...names, ...testTls.borrowed.flatMap(namesIn), ...profile.testerNames])];
}

export function namesIn(pem: string): string[] {
  const { subjectAltName = '', subject } = new X509Certificate(pem);
  const alternatives = [...subjectAltName.matchAll(/(?:URI|DNS):([^,]+)/g)].map(([, name = '']) => name);
  const parts = ((subject as string | undefined) ?? '').split('\n');
  return [
    ...alternatives,
    parts.toReversed().join(','),
    parts.find((part) => part.startsWith('CN='))?.slice('CN='.length) ?? '',
  ].filter(Boolean);
}
