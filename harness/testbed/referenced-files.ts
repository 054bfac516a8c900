import { existsSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import type Ssh2 from 'ssh2';
import type { ContainerRecipe } from '../platforms/container-schema.js';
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
  files.locateCopies(dut.container?.files, [...at, 'container', 'files']);
  files.locateCopies(dut.profile?.container?.files, [...at, 'profile', 'container', 'files']);
  if (dut.netconf) files.inlineSshKey(dut.netconf, [...at, 'netconf', 'key']);
  if (dut.ssh) files.inlineOwnLogin(dut, [...at, 'ssh']);
  // A container's host key is in no file.
  if (dut.container) return;
  const addresses = sshAddresses(dut);
  if (dut.jumpHost) {
    files.inlineHostKeys(dut.jumpHost, addresses.jumpHost, [...at, 'jumpHost']);
    files.inlineSshKey(dut.jumpHost, [...at, 'jumpHost', 'key']);
  }
  files.inlineHostKeys((dut.ssh ??= {}), addresses.device, [...at, 'ssh']);
  if (dut.netconf) files.inlineHostKeys(dut.netconf, addresses.netconf, [...at, 'netconf']);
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
        parse(
          given.includes('-----BEGIN') ? Buffer.from(given) : readInput(this.source.resolve(given), MAX_FILE_BYTES),
        ),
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
    const usesDefault = !entry.hostKeys && !entry.hostCas && existsSync(this.source.resolve(DEFAULT_KNOWN_HOSTS));
    const file = entry.knownHosts ?? (usesDefault ? DEFAULT_KNOWN_HOSTS : undefined);
    if (file === undefined || entry.verifyHostKey === false) return;
    const text = this.attempt([...at, 'knownHosts'], () => readText(this.source.resolve(file), MAX_FILE_BYTES));
    const known = knownKeys(text ?? '', host, port);
    entry.hostKeys = [...(entry.hostKeys ?? []), ...known.hostKeys];
    entry.hostCas = [...(entry.hostCas ?? []), ...known.hostCas];
  }

  inlineOwnLogin({ username, ssh = {}, container }: DutEntry, at: KeyPath): void {
    if (ssh.key === undefined && !ssh.agent) return;
    if (username === undefined && !container)
      this.source.complain(at, 'has a login without a name. Add the username of the DUT.');
    if (ssh.agent && ssh.key !== undefined) this.source.complain(at, 'has both key and agent. Remove one.');
    else if (ssh.agent && !process.env.SSH_AUTH_SOCK)
      this.source.complain(
        [...at, 'agent'],
        'is true, but SSH_AUTH_SOCK is not set. Start an SSH agent, or give a key.',
      );
    this.inlineSshKey(ssh, [...at, 'key']);
  }

  inlineSshKey(entry: { key?: string; keyPassphrase?: string }, at: KeyPath): void {
    const { key, keyPassphrase } = entry;
    if (key === undefined) return;
    entry.key = this.attempt(at, () => {
      const text = key.includes('-----BEGIN') ? key : readText(this.source.resolve(key), MAX_FILE_BYTES);
      // Few testbeds have such a key, and the library takes long to load.
      const ssh2 = createRequire(import.meta.url)('ssh2') as typeof Ssh2;
      const parsed = ssh2.utils.parseKey(text, keyPassphrase);
      if (parsed instanceof Error || !parsed.isPrivateKey())
        throw new UsageError('must be an SSH private key. If it is encrypted, check keyPassphrase.');
      return text;
    });
  }

  /** These stay on disk, since they may be large or binary. */
  locateCopies(copies: ContainerRecipe['files'] = [], at: KeyPath): void {
    for (const [index, copy] of copies.entries()) {
      if (copy.source === undefined) continue;
      copy.source = this.source.resolve(copy.source);
      if (!statSync(copy.source, { throwIfNoEntry: false })?.isFile())
        this.source.complain([...at, index, 'source'], `names ${copy.source}, which is no file. Correct the path.`);
    }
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
