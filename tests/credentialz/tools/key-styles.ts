// No source makes any algorithm or encoding compulsory, so each device is asked once which it takes.
import type { Dut } from '../../../harness/kit/device.js';
import { answerText, type RpcError } from '../../../harness/kit/grpc.js';
import { orSkip, Skip, Unmet } from '../../../harness/kit/journey.js';
import { SshKeyPair } from '../../../harness/kit/ssh.js';
import { credentialz } from '../requirements.js';
import { keysChange } from './account-changes.js';
import { isUnmet, orDeclined } from './blame.js';
import { caChange, serverKeysChange } from './host-changes.js';
import { ENCODINGS, kindsFor, sampleKey, type Key, type Purpose } from './keys.js';
import type { Lab } from './lab.js';

/** The row that obliges a device to take some key for each purpose. */
const ROWS = { user: credentialz.keys.login, ca: credentialz.ca.login, host: credentialz.host.importedKey };

function samplesOf({ memory }: Dut): Partial<Record<Purpose, Key | Unmet>> {
  return memory.keep(samplesOf, () => ({}));
}

/** Throws an Unmet if the device takes none. No rotation may be open. */
export async function newAcceptableKey(lab: Lab, purpose: Purpose): Promise<Key> {
  const sample = (samplesOf(lab.dut)[purpose] ??= await firstAccepted(lab, purpose));
  if (sample instanceof Unmet) throw sample;
  const pair = await SshKeyPair.generate(sample.pair.kind);
  if (purpose === 'host') lab.dut.secrets.add(pair.privateText);
  return { pair, encoding: sample.encoding };
}

/** A device may accept an encoding that it cannot use. If the second works where the first did not, it is kept. */
export async function inSomeEncoding<T>(dut: Dut, purpose: Purpose, login: () => Promise<T>): Promise<T> {
  const first = await orSkip(login());
  if (!(first instanceof Skip)) return first;
  const [samples, [, encoding]] = [samplesOf(dut), ENCODINGS[purpose]];
  const sample = samples[purpose];
  const isAboutKey =
    !(first instanceof Unmet) || isUnmet(first, ROWS[purpose]) || isUnmet(first, credentialz.rotate.liveBeforeFinalize);
  if (!isAboutKey || !sample || sample instanceof Unmet || sample.encoding === encoding) throw first;

  samples[purpose] = { ...sample, encoding };
  const second = await orSkip(login());
  if (!(second instanceof Skip)) return second;
  samples[purpose] = sample;
  throw first;
}

async function firstAccepted(lab: Lab, purpose: Purpose): Promise<Key | Unmet> {
  const offer = await offerFor(lab, purpose);
  let rejection: RpcError | undefined;
  for (const kind of kindsFor(lab.dut.profile)) {
    for (const encoding of ENCODINGS[purpose]) {
      const key = { pair: await sampleKey(kind), encoding };
      const answer = await orDeclined(offer(key));
      if (!answer) return key;
      rejection ??= answer;
    }
  }
  const subject = `a ${purpose === 'ca' ? 'CA' : purpose} key of any kind, in either encoding`;
  return new Unmet(ROWS[purpose], { subject, expected: 'the request is accepted', actual: answerText(rejection) });
}

async function offerFor(lab: Lab, purpose: Purpose): Promise<(key: Key) => Promise<void>> {
  const { dut, host } = lab;
  if (purpose === 'user') {
    const username = await lab.newAccount();
    return async (key) => (await lab.stage(keysChange({ [username]: [key] }))).abandon();
  }
  return async (key) => {
    dut.secrets.add(key.pair.privateText);
    await host.send(purpose === 'ca' ? caChange({ key }) : serverKeysChange({ key }));
    await host.cancel();
    if (purpose === 'host') await dut.ssh.awaitPresented(key.pair.blob, (blob) => !blob?.equals(key.pair.blob));
  };
}
