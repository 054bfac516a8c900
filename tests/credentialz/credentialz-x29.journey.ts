import { journey, NotApplicable, restingOn, type Requirement } from '../../harness/kit/journey.js';
import { algorithmOf, type KeyKind } from '../../harness/kit/ssh.js';
import { judgeTable } from '../common/table.js';
import { credentialz } from './requirements.js';
import { hasWorked } from './tools/basics.js';
import { serverKeysChange, type Artifact } from './tools/host-changes.js';
import { certifyHost, requireImports } from './tools/host-effects.js';
import { judgeListedTypes, judgeListing, newHostKeys } from './tools/host-keys.js';
import type { Key } from './tools/keys.js';
import { Lab } from './tools/lab.js';
import { goneKeyProbe, keyProbe, survey, type Probe } from './tools/probes.js';

const { importedKey, certificate, getPublicKeys, keyType } = credentialz.host;
const ROWS = [importedKey, certificate, getPublicKeys, keyType];

/** One of each family, since a host may have room for no more. */
const KINDS: KeyKind[] = ['ed25519', 'rsa-2048', 'ecdsa-p256'];

export default journey(
  'Credentialz-X29',
  {
    title: 'Three host keys with their certificates',
    needs: ['credentialz', 'ssh'],
    allow: ['host-keys'],
    requirements: ROWS,
  },
  async (context) => {
    const lab = new Lab(context);
    await requireImports(lab);
    const keys = await lab.part(ROWS, () => importTogether(lab));
    if (!keys) return;
    await lab.part([getPublicKeys], () => judgeListing(lab, 'with several keys'));
    await lab.part([keyType], () => judgeListedTypes(lab));
    const certificates = await lab.part([certificate], () => judgeCertificates(lab, keys));
    await lab.part([importedKey, getPublicKeys], () => judgeReplacement(lab, keys, certificates ?? []));
  },
);

/** Those of the three that the device takes alone. */
async function importTogether(lab: Lab): Promise<Key[]> {
  const keys: Key[] = [];
  for (const key of await newHostKeys(lab, KINDS)) {
    if (!(await lab.host.sendAll([serverKeysChange({ key })]))) keys.push(key);
    await lab.host.cancel();
  }
  if (keys.length < 2) throw new NotApplicable('the device takes host keys of one algorithm only');
  await commitAndJudge(
    lab,
    importedKey,
    'keys of several algorithms in one request',
    keys.map((key) => ({ key })),
  );
  return keys;
}

/** Resolves to the certificates that the host is left with. */
async function judgeCertificates(lab: Lab, keys: readonly Key[]): Promise<Buffer[]> {
  if (!hasWorked(lab.dut, 'host certificate')) await certifyHost(lab);
  const ca = await lab.newHostAuthority();
  const certify = ({ pair }: Key): Buffer => ca.certify('host', pair.blob, lab.dut.config.ssh.host);
  await commitAndJudge(
    lab,
    certificate,
    'each key with its certificate',
    keys.map((key) => ({ key, certificate: certify(key) })),
  );
  const renewed = keys.map(certify).reverse();
  const kept = keys.map(({ pair }) => keyProbe(lab.dut, `the ${pair.kind} key`, pair.blob));
  await commitAndJudge(
    lab,
    certificate,
    'new certificates alone, in the opposite order',
    renewed.map((blob) => ({ certificate: blob })),
    kept,
  );
  return renewed;
}

/** The RSA key is left out, since a new one takes long to make. */
async function judgeReplacement(lab: Lab, old: readonly Key[], certificates: readonly Buffer[]): Promise<void> {
  const replaced = old.filter(({ pair }) => !pair.kind.startsWith('rsa'));
  const fresh = async (): Promise<Artifact[]> =>
    (
      await newHostKeys(
        lab,
        replaced.map(({ pair }) => pair.kind),
      )
    ).map((key) => ({ key }));
  const stale = certificates
    .filter((blob) => !algorithmOf(blob).includes('rsa'))
    .map((blob) => goneKeyProbe(lab.dut, `the former ${algorithmOf(blob)}`, blob));
  await commitAndJudge(lab, importedKey, 'new keys without certificates', await fresh(), stale);

  const cancelled = serverKeysChange(...(await fresh()));
  await lab.host.sendAll([cancelled]);
  await lab.host.cancel();
  await judgeListing(lab, 'after a replacement and a cancel', [
    ...replaced.map(({ pair }) => pair.blob),
    ...(cancelled.presents ?? []),
  ]);
}

/** No source says that a host has to hold several keys or certificates. */
async function commitAndJudge(
  lab: Lab,
  row: Requirement,
  title: string,
  artifacts: Artifact[],
  more: Probe[] = [],
): Promise<void> {
  const change = serverKeysChange(...artifacts);
  const rejection = await lab.host.sendAll([change]);
  if (rejection) throw new NotApplicable(`the device rejects ${title}: ${rejection.summary}`);
  await lab.host.finalize();
  const probes = (change.presents ?? []).map((blob) => keyProbe(lab.dut, algorithmOf(blob), blob));
  if (!judgeTable(lab.check, row, title, await survey(lab.dut, [...probes, ...more])))
    throw restingOn(row, `the host does not present ${title}`);
}
