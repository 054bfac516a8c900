import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, resolve } from 'node:path';
import { UsageError } from '../support/errors.js';
import { readInput, readText } from '../support/files.js';
import { GRPC_SERVICES, sshAddresses } from './dut-config.js';
import { knownKeys } from './known-hosts.js';
import { certificatesOf, isKeyPair, privateKeyOf } from './pem.js';
import type { DutEntry, HostKeyEntry, TlsEntry } from './schema.js';
import type { KeyPath, YamlSource } from './source.js';

const MAX_FILE_BYTES = 32 * 2 ** 20;
const DEFAULT_KNOWN_HOSTS = '~/.ssh/known_hosts';

/** Replaces each file name in a DUT with what the file holds, so that a bad file is found before any device is touched. */
export function inlineFiles(dut: DutEntry, source: YamlSource, at: KeyPath): void {
  const files = new ReferencedFiles(source);
  for (const service of [undefined, ...GRPC_SERVICES]) {
    const tls = (service ? dut.grpc?.[service] : dut.grpc)?.tls;
    if (typeof tls === 'object') files.inlineTls(tls, [...at, 'grpc', ...(service ? [service] : []), 'tls']);
  }
  if (dut.https?.tls) files.inlineTls(dut.https.tls, [...at, 'https', 'tls']);
  const addresses = sshAddresses(dut);
  files.inlineHostKeys((dut.ssh ??= {}), addresses.device, [...at, 'ssh']);
  if (dut.console?.ssh) files.inlineHostKeys(dut.console.ssh, addresses.console, [...at, 'console', 'ssh']);
}

class ReferencedFiles {
  constructor(private readonly source: YamlSource) {}

  inlineTls(tls: TlsEntry, at: KeyPath): void {
    if (!tls.cert !== !tls.key)
      this.source.complain(at, 'needs both cert and key for mutual TLS. Add the missing one.');
    const inline = (key: 'ca' | 'cert' | 'key', parse: (bytes: Buffer) => string): void => {
      const given = tls[key];
      if (given === undefined) return;
      tls[key] = this.attempt([...at, key], () =>
        parse(given.includes('-----BEGIN') ? Buffer.from(given) : readInput(this.pathOf(given), MAX_FILE_BYTES)),
      );
    };
    inline('ca', certificatesOf);
    inline('cert', certificatesOf);
    inline('key', (bytes) => privateKeyOf(bytes, tls.keyPassphrase));
    if (tls.cert && tls.key && !isKeyPair(tls.cert, tls.key)) {
      this.source.complain([...at, 'key'], 'does not belong to the first certificate in cert.');
    }
  }

  inlineHostKeys(entry: HostKeyEntry, { host, port }: { host: string; port: number }, at: KeyPath): void {
    for (const key of ['hostKeys', 'hostCas'] as const) {
      for (const [index, line] of (entry[key] ?? []).entries()) {
        if (!/(^|\s)AAAA[\w+/=]{40,}(\s|$)/.test(line)) {
          this.source.complain(
            [...at, key, index],
            'must be a public key line, such as "ssh-ed25519 AAAA...". ssh-keyscan prints them.',
          );
        }
      }
    }
    const usesDefault = !entry.hostKeys && !entry.hostCas && existsSync(this.pathOf(DEFAULT_KNOWN_HOSTS));
    const file = entry.knownHosts ?? (usesDefault ? DEFAULT_KNOWN_HOSTS : undefined);
    if (file === undefined || entry.verifyHostKey === false) return;
    const text = this.attempt([...at, 'knownHosts'], () => readText(this.pathOf(file), MAX_FILE_BYTES));
    const known = knownKeys(text ?? '', host, port);
    entry.hostKeys = [...(entry.hostKeys ?? []), ...known.hostKeys];
    entry.hostCas = [...(entry.hostCas ?? []), ...known.hostCas];
  }

  private pathOf(name: string): string {
    return resolve(dirname(this.source.path), name.replace(/^~(?=$|[/\\])/, homedir));
  }

  private attempt(at: KeyPath, read: () => string): string | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      this.source.complain(at, error.message.replace(/^cannot read/, 'names a file that cannot be read,'));
      return undefined;
    }
  }
}
