// What a user of an earlier release has on disk: see tests/fixtures/README.md.
import { createPrivateKey } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { newRoot, newTlsKey } from '../../harness/pki/x509.js';
import { Workspace } from './workspace.js';

export const RELEASE = resolve('tests/fixtures/0.1.0');

export function stored(name: string): unknown {
  return JSON.parse(readFileSync(join(RELEASE, name), 'utf8'));
}

/** A folder with the release's testbeds and journeys, in which today's package is installed. */
export async function usersFolder() {
  const workspace = new Workspace();
  for (const name of readdirSync(RELEASE, { recursive: true, encoding: 'utf8' })) {
    const path = join(RELEASE, name);
    if (/^(testbeds|journeys)/.test(name) && statSync(path).isFile())
      workspace.write(name.replace(/\.txt$/, ''), readFileSync(path));
  }
  workspace.write('package.json', '{ "type": "module" }');
  mkdirSync(workspace.path('node_modules'));
  symlinkSync(resolve('.'), workspace.path('node_modules/gnsi-conformance'));
  symlinkSync(resolve('node_modules/@bufbuild'), workspace.path('node_modules/@bufbuild'));

  const pair = await newTlsKey('ecdsa-p256');
  const locked = (type: 'pkcs8' | 'sec1') =>
    createPrivateKey(pair.pem).export({ type, format: 'pem', cipher: 'aes-256-cbc', passphrase: 'open up' });
  workspace.write('testbeds/every-key/cert.pem', (await newRoot(pair, { commonName: 'Lab' })).pem);
  workspace.write('testbeds/every-key/key.pem', locked('pkcs8'));
  workspace.write('testbeds/every-key/id_ecdsa', locked('sec1'));
  return workspace;
}

/** Without what differs each time: the folder's name, and all of a key or certificate but its label. */
export function portable(loaded: unknown, { folder }: Workspace): unknown {
  return JSON.parse(JSON.stringify(loaded), (_, value: unknown) =>
    typeof value === 'string' ? (/^-----BEGIN ([A-Z ]+)/.exec(value)?.[1] ?? value.replace(folder, '.')) : value,
  );
}
