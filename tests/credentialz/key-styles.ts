// No source makes any algorithm or encoding compulsory, so each device is asked once which it takes.
import { orRefusal, RpcError } from '../../harness/clients/grpc/errors.js';
import { SshKeyPair } from '../../harness/pki/ssh-keys.js';
import type { DutConfig } from '../../harness/testbed/dut-config.js';
import { keysChange } from './account-changes.js';
import { caChange, serverKeysChange } from './host-changes.js';
import { ENCODINGS, kindsFor, sampleKey, type Key, type Purpose } from './keys.js';
import type { Lab } from './lab.js';

const found = new WeakMap<DutConfig, Partial<Record<Purpose, Key | RpcError>>>();

/** Throws the device's first rejection if it takes none. No rotation may be open. */
export async function newAcceptableKey(lab: Lab, purpose: Purpose): Promise<Key> {
  const { config, secrets } = lab.dut;
  const known = found.get(config) ?? {};
  found.set(config, known);
  const sample = (known[purpose] ??= await firstAccepted(lab, purpose));
  if (sample instanceof RpcError) throw sample;
  const pair = await SshKeyPair.generate(sample.pair.kind);
  if (purpose === 'host') secrets.add(pair.privateText);
  return { pair, encoding: sample.encoding };
}

async function firstAccepted(lab: Lab, purpose: Purpose): Promise<Key | RpcError> {
  const offer = await offerFor(lab, purpose);
  const rejections: RpcError[] = [];
  for (const kind of kindsFor(lab.dut.profile)) {
    for (const encoding of ENCODINGS[purpose]) {
      const key = { pair: await sampleKey(kind), encoding };
      const rejection = await orRefusal(offer(key));
      if (!rejection) return key;
      if (rejection.isAboutAccess) return rejection;
      rejections.push(rejection);
    }
  }
  return rejections[0] as RpcError;
}

async function offerFor(lab: Lab, purpose: Purpose): Promise<(key: Key) => Promise<void>> {
  const { dut, host } = lab;
  if (purpose === 'user') {
    const username = await lab.accounts.createBare();
    return async (key) => (await lab.stage(keysChange({ [username]: [key] }))).abandon();
  }
  return async (key) => {
    dut.secrets.add(key.pair.privateText);
    await host.send(purpose === 'ca' ? caChange({ key }) : serverKeysChange({ key }));
    await host.cancel();
    if (purpose === 'host') await dut.ssh.awaitPresented(key.pair.blob, (blob) => !blob?.equals(key.pair.blob));
  };
}
