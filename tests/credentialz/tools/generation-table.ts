// Each kind of key that the device says it can generate, or cannot.
import { answerText } from '../../../harness/kit/grpc.js';
import { orSkip, restingOn } from '../../../harness/kit/journey.js';
import { algorithmOf, kindOf, type KeyKind } from '../../../harness/kit/ssh.js';
import { judgeTable, type TableCell } from '../../common/table.js';
import { credentialz } from '../requirements.js';
import { canGenerate } from './generation.js';
import { generateChange } from './host-changes.js';
import { describeKey, keysEverServed, keyTypeCells, returnedKey, type ReturnedKey } from './host-keys.js';
import { kindsFor } from './keys.js';
import type { Lab } from './lab.js';
import { goneKeyProbe, keyProbe, survey } from './probes.js';

const { generate, host } = credentialz;

const SLOW_KINDS: KeyKind[] = ['rsa-3072', 'rsa-4096'];

/** One of each family, since a host may have room for no more. */
const TOGETHER: KeyKind[] = ['ecdsa-p256', 'rsa-2048', 'ed25519'];

export class GenerationTable {
  private readonly returned: ReturnedKey[] = [];

  constructor(private readonly lab: Lab) {}

  async judge(): Promise<void> {
    const { dut, check, context } = this.lab;
    const claims = new Map<KeyKind, unknown>();
    for (const kind of kindsFor(dut.profile)) claims.set(kind, await orSkip(canGenerate(dut, kind)));
    const claimed = (claim: boolean): KeyKind[] => [...claims.keys()].filter((kind) => claims.get(kind) === claim);
    const together = TOGETHER.filter((kind) => claimed(true).includes(kind));

    const cells: TableCell[] = [];
    for (const kind of claimed(true)) {
      const isTriedBelow = kind === 'rsa-2048' && together.length > 1;
      if (isTriedBelow || (SLOW_KINDS.includes(kind) && !context.options.slow)) continue;
      cells.push(await this.generate([kind]));
      await this.lab.host.cancel();
    }
    if (cells.length > 0 && !judgeTable(check, generate.keys, 'one kind a request', cells))
      throw restingOn(generate.keys, 'a kind of key is not generated as it should be');
    await judgeDeclined(this.lab, claimed(false));
    if (together.length > 1) await this.judgeTogether(together);
    else check(generate.replaces).doesNotApply('the device does not say that it generates keys of two families');
    judgeTable(check, host.keyType, 'generate_keys', keyTypeCells(this.returned));
  }

  /** Leaves the keys provisional. */
  private async generate(kinds: readonly KeyKind[]): Promise<TableCell> {
    const { dut, host: draft } = this.lab;
    const cell = {
      name: kinds.join(', '),
      expected: kinds
        .map((kind) => `a new ${kind}`)
        .sort()
        .join(', '),
    };
    const rejection = await draft.sendAll([generateChange(...kinds)]);
    if (rejection) return { ...cell, actual: answerText(rejection) };
    const keys = draft.lastGenerated.map(returnedKey);
    const isOld = (blob: Buffer): boolean =>
      keysEverServed(dut).has(describeKey(blob)) || this.returned.some((key) => key.blob.equals(blob));
    const texts = keys.map(
      ({ blob }) => `${isOld(blob) ? 'an earlier' : 'a new'} ${kindOf(blob) ?? 'key of no known kind'}`,
    );
    this.returned.push(...keys);
    return { ...cell, actual: texts.sort().join(', ') || 'no key' };
  }

  /** Ends with one key alone, which has to take the place of them all. */
  private async judgeTogether(kinds: readonly KeyKind[]): Promise<void> {
    const { dut, check, host: draft } = this.lab;
    const commit = async (title: string, asked: readonly KeyKind[]): Promise<Buffer[]> => {
      // Finalizing a key that is not known would lock the suite out.
      const isKnown = judgeTable(check, generate.keys, title, [await this.generate(asked)]);
      const keys = draft.lastGenerated.map((key) => returnedKey(key).blob);
      if (isKnown) await draft.finalize();
      const probes = keys.map((blob) => keyProbe(dut, `the handshake for ${algorithmOf(blob)}`, blob));
      if (isKnown && judgeTable(check, generate.keys, title, await survey(dut, probes))) return keys;
      throw restingOn(generate.keys, `the device fails at ${title}`);
    };
    const earlier = await commit('several kinds in one request', kinds);
    await commit('one kind in place of several', kinds.slice(-1));
    const gone = earlier.map((blob) => goneKeyProbe(dut, `the earlier ${algorithmOf(blob)} key`, blob));
    judgeTable(check, generate.replaces, 'one kind in place of several', await survey(dut, gone));
  }
}

export async function judgeDeclined({ check, host: draft }: Lab, kinds: readonly KeyKind[]): Promise<void> {
  for (const kind of kinds) {
    const rejection = await draft.sendAll([generateChange(kind)]);
    await draft.cancel();
    check(generate.capability, `generate_keys for ${kind}, with can_generate false`).holds(
      rejection !== undefined,
      'rejected',
      answerText(rejection),
    );
  }
}
