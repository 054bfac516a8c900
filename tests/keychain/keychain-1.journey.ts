import { status } from '@grpc/grpc-js';
import { childAt, withoutModule, type Tree } from '../../harness/kit/gnmi.js';
import { answerText, RpcError } from '../../harness/kit/grpc.js';
import { journey, NotApplicable, skipping, type Checker, type Requirement } from '../../harness/kit/journey.js';
import { GetRequest_DataType as DataType, type Notification } from '../../proto/gen/gnmi/gnmi_pb.js';
import { keychain } from './requirements.js';
import {
  agree,
  compareKeys,
  Keychain,
  KEYCHAIN,
  keysIn,
  plain,
  TYPES,
  type Comparison,
  type Key,
} from './tools/keychain.js';
import { judgeSecrecy } from './tools/secrecy.js';

const { config, json, secret, state, support } = keychain;

const ALGORITHMS = [
  ...[
    'CRYPTO_NONE',
    'MD5',
    'HMAC_MD5',
    'SHA_1',
    'HMAC_SHA_1',
    'HMAC_SHA_1_12',
    'HMAC_SHA_1_20',
    'HMAC_SHA_1_96',
    'HMAC_SHA_256',
  ],
  ...[
    'AES_128_CMAC_96',
    'AES_128_CMAC',
    'AES_256_CMAC',
    'HMAC_SHA_384',
    'HMAC_SHA_512',
    'TRIPLE_DES',
    'AES_128_CBC',
    'AES_192_CBC',
  ],
  ...['AES_256_CBC', 'AES_128_GCM_64', 'AES_128_GCM_128', 'AES_256_GCM_128'],
];

export default journey(
  'Keychain-1',
  {
    title: 'Provision and read back',
    needs: ['keychain'],
    requirements: [
      config.roundTrip,
      state.mirrorsConfig,
      secret.notEchoed,
      support.values,
      json.integers,
      json.identityref,
      json.lenientInput,
    ],
  },
  async (context) => {
    const { check } = context;
    const chain = await Keychain.establish(context);
    // Not part of the baseline, so the device need not take it.
    const tolerance = (await chain.replace(chain.baseline, { tolerance: 30 })) ? undefined : '30';
    const compare = (tree: Tree | undefined, side: 'config' | 'state'): Comparison[] => [
      ...Object.entries({ name: chain.name, tolerance }).flatMap(([leaf, written]) =>
        written === undefined
          ? []
          : {
              path: `${KEYCHAIN}/${side}/${leaf}`,
              subject: `${side}/${leaf}`,
              written,
              read: plain(childAt(tree, side, leaf)),
            },
      ),
      ...compareKeys(tree, chain.baseline, side),
    ];
    for (const { subject, written, read, path } of compare(await chain.config(), 'config'))
      check(config.roundTrip, subject).on({ path }).equal(read, written);
    await skipping(check, [state.mirrorsConfig], async () => {
      const settled = await chain.state((tree) => agree(compare(tree, 'state')));
      for (const { subject, written, read, path } of compare(settled, 'state'))
        check(state.mirrorsConfig, subject).on({ path }).equal(read, written);
    });

    // Some devices serve only config by Get.
    const everything = await chain.fetch(chain.path, DataType.ALL);
    const answer = everything instanceof RpcError ? await chain.fetch() : everything;
    if (answer instanceof RpcError) {
      const reason = `a Get of the keychain is ${answerText(answer)}`;
      for (const row of [secret.notEchoed, json.integers, json.identityref])
        check(row).skip(answer.code === status.UNIMPLEMENTED ? new NotApplicable(reason) : reason);
    } else {
      judgeSecrecy(chain, 'Get', answer.notifications);
      judgeJson(check, answer.notifications);
    }
    await reportValues(chain);
  },
);

/** Each leaf in the JSON_IETF values, as JSON gave it. */
function jsonLeaves(notifications: readonly Notification[]): [name: string, value: unknown][] {
  const leaves: [string, unknown][] = [];
  for (const { prefix, update } of notifications) {
    for (const { path, val } of update) {
      if (val?.value.case !== 'jsonIetfVal' || val.value.value.length === 0) continue;
      const own = [...(prefix?.elem ?? []), ...(path?.elem ?? [])].at(-1)?.name ?? '';
      JSON.parse(Buffer.from(val.value.value).toString(), (name, value: unknown) => {
        if (typeof value !== 'object') leaves.push([withoutModule(name || own), value]);
        return value;
      });
    }
  }
  return leaves;
}

function judgeJson(check: Checker, notifications: readonly Notification[]): void {
  for (const [name, value] of jsonLeaves(notifications)) {
    const actual = `a JSON ${typeof value}`;
    if (['key-id', 'start-time', 'end-time'].includes(name)) check(json.integers, name).equal(actual, 'a JSON string');
    if (name === 'tolerance') check(json.integers, name).equal(actual, 'a JSON number');
    if (name === 'crypto-algorithm' && ALGORITHMS.includes(withoutModule(String(value))))
      check(json.identityref).equal(String(value), `${TYPES}:${withoutModule(String(value))}`);
  }
  for (const row of [json.integers, json.identityref])
    check(row).otherwiseSkip(new NotApplicable('no such value came in JSON_IETF'));
}

async function reportValues(chain: Keychain): Promise<void> {
  const { check } = chain.context;
  async function report(row: Requirement, subject: string, key: Key, leaf: string, settings?: object): Promise<void> {
    const refusal = await chain.replace([key], settings);
    const tree = refusal ? undefined : await chain.config();
    const value = childAt(settings ? tree : keysIn(tree)[0], 'config', leaf);
    check(row, subject).observe(
      refusal ? answerText(refusal) : `accepted, and reads as ${JSON.stringify(value ?? 'absent')}`,
    );
  }
  for (const id of ['7', '0x0A', '18446744073709551615'])
    await report(support.values, `key-id ${id}`, chain.key(0, { 'key-id': id }), 'key-id');
  for (const name of ALGORITHMS)
    await report(support.values, name, chain.key(0, { 'crypto-algorithm': `${TYPES}:${name}` }), 'crypto-algorithm');
  for (const tolerance of [30, 'FOREVER', undefined])
    await report(support.values, `tolerance ${tolerance ?? 'unset'}`, chain.key(0), 'tolerance', { tolerance });
  await report(
    json.lenientInput,
    'an unqualified identity',
    chain.key(0, { 'crypto-algorithm': chain.shape.algorithm }),
    'crypto-algorithm',
  );
  await report(json.lenientInput, 'a key-id as a JSON number', chain.key(0, { 'key-id': 1 }), 'key-id');
}
