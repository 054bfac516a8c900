// The CSRs that a device should not make, and the keys that it should not use again.
import { counted } from '../../../harness/kit/basics.js';
import { answerText, RpcError } from '../../../harness/kit/grpc.js';
import type { JourneyContext } from '../../../harness/kit/journey.js';
import { CSRSuite } from '../../../proto/gen/gnsi/certz_pb.js';
import { judgeTable, type TableCell } from '../../common/table.js';
import { certz } from '../requirements.js';
import { rejectionCell } from './answers.js';
import type { CsrDesk } from './csr-desk.js';
import { canGenerate, quickestOf, suitesOf, type CsrParams, type Suite } from './csr-suites.js';

const { refused, freshKey } = certz.csr;

/** A device may make a CSR for these. If it will not, it must not have said that it can. */
const DOUBTFUL_PARAMS: Record<string, { csrSuite: CSRSuite }> = {
  'without a suite': { csrSuite: CSRSuite.CSRSUITE_CIPHER_UNSPECIFIED },
  // eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment -- a suite that the enum lacks is the point
  'for the suite 99': { csrSuite: 99 as CSRSuite },
};

export async function judgeRefusals({ dut, check }: JourneyContext, desk: CsrDesk): Promise<void> {
  const { supported, denied } = await suitesOf(dut);
  const [good, bad] = [quickestOf(supported), quickestOf(denied)];
  const cells: TableCell[] = [];
  async function request(name: string, params: CsrParams): Promise<void> {
    const begun = await desk.ask(params);
    if (!(begun instanceof RpcError)) await begun.rotation.abandon();
    cells.push(rejectionCell(`generate_csr ${name}`, begun));
  }
  const suite = good ?? bad;
  if (suite) {
    const nameless = { ...suite.params, commonName: '' };
    const actual = String((await canGenerate(dut, nameless)) ?? false);
    cells.push({ name: 'CanGenerateCSR without a common name', expected: 'false', actual });
    if (good) await request('without a common name', nameless);
    cells.push({
      name: 'CanGenerateCSR without params',
      expected: 'false',
      actual: String((await canGenerate(dut, undefined)) ?? false),
    });
  }
  for (const [name, change] of good ? Object.entries(DOUBTFUL_PARAMS) : []) {
    const params = { ...good?.params, ...change };
    const begun = (await canGenerate(dut, params)) ? await desk.ask(params) : undefined;
    if (begun && !(begun instanceof RpcError)) await begun.rotation.abandon();
    const actual =
      begun instanceof RpcError
        ? `true, and generate_csr is ${answerText(begun)}`
        : begun
          ? 'true, and a CSR'
          : 'false';
    cells.push({
      name: `CanGenerateCSR ${name}`,
      held: !(begun instanceof RpcError),
      expected: 'false, or true and a CSR',
      actual,
    });
  }
  if (bad) await request(`for ${bad.name}, which CanGenerateCSR denies`, bad.params);
  judgeTable(check, refused, 'params that cannot be met', cells);
}

/** After the other CSRs. The last stream is one that has asked for none. */
export async function judgeFreshness({ check }: JourneyContext, desk: CsrDesk, suite: Suite): Promise<void> {
  const issued = await desk.obtain(suite);
  if (!issued) return;
  await issued.rotation.abandon();
  const { keys, profile } = desk;
  check(freshKey, counted(keys.length, 'CSR')).equal(counted(new Set(keys).size, 'key'), counted(keys.length, 'key'));
  if (profile.standing !== 'scratch') return;
  const [, entity] = await desk.certified(issued.csr, true);
  const cell = rejectionCell('the key of a cancelled stream', await profile.refusalOf([entity]));
  judgeTable(check, freshKey, 'KEY_SOURCE_GENERATED', [cell]);
}
