// The labels of every entity, after each is rotated alone and after a cancelled rotation of all.
import { orRefusal, RpcError } from '../../../harness/kit/grpc.js';
import { restingOn, shown, type Requirement } from '../../../harness/kit/journey.js';
import { uniqueVersion } from '../../../harness/kit/ssh.js';
import { serverPath } from '../../common/grpc-servers.js';
import { echoOf, leafName, newLabels, timeEchoOf, type Labels } from '../../common/labels.js';
import { sight } from '../../common/leaves.js';
import { managementServerName } from '../../common/management-server.js';
import { certz } from '../requirements.js';
import type { Entity } from './entities.js';
import type { Site } from './site.js';
import { LEAF_PREFIXES, type Finalized } from './telemetry.js';

const { version, createdOn, leaves } = certz.telemetry;
const { partialUpload, rollbackOnCancel } = certz.rotate;

type Slot = keyof Finalized;

/** They are to be reported as they are. A device that rejects them gets plain ones. */
const ODD_LABELS: Record<Slot, () => Partial<Labels>> = {
  chain: () => ({ version: `${uniqueVersion()} Mixed/Case "v1.0":\u00e4` }),
  bundle: () => ({ version: `${uniqueVersion()}-${'long.'.repeat(20)}end`, createdOn: 1n }),
  crls: () => ({ createdOn: 2n ** 32n + 1n }),
};

export class LabelRounds {
  constructor(
    private readonly site: Site,
    private readonly finalized: Finalized,
    /** The leaves that were right when they were last read. No other is judged again. */
    private readonly sound: Set<string>,
  ) {}

  private get slots(): [Slot, Entity][] {
    return Object.entries(this.finalized) as [Slot, Entity][];
  }

  async walk(): Promise<void> {
    const { dut, profile, check } = this.site;

    await this.judgeOtherServer();
    if (dut.missed.has(partialUpload.id))
      check(version, 'one entity alone').skip(restingOn(partialUpload, 'it is missed'));
    else for (const [slot, entity] of this.slots) await this.relabel(slot, entity);

    const rotation = await orRefusal(profile.stage(this.slots.map(([, entity]) => ({ ...entity, ...newLabels() }))));
    if (rotation instanceof RpcError) return;
    await rotation.abandon();
    await this.judge('after a cancelled rotation', rollbackOnCancel);
  }

  /** The material stays the same, so a device that looks only for new material shows the old labels. */
  private async relabel(slot: Slot, entity: Entity): Promise<void> {
    for (const labels of [{ ...newLabels(), ...ODD_LABELS[slot]() }, newLabels()]) {
      if (await this.site.profile.refusalOf([{ ...entity, ...labels }])) continue;
      this.finalized[slot] = { ...entity, ...labels };
      return this.judge(`after new labels for the ${LEAF_PREFIXES[slot]} alone`);
    }
  }

  private async judge(when: string, blamed?: Requirement): Promise<void> {
    const { dut, check, server } = this.site;
    const readings = this.slots.flatMap(([slot, labels]) => {
      const [versionLeaf, timeLeaf] = [`${LEAF_PREFIXES[slot]}-version`, `${LEAF_PREFIXES[slot]}-created-on`];
      return [
        ...(this.sound.has(versionLeaf) ? [echoOf(dut, `${server.state}/${versionLeaf}`, labels.version)] : []),
        ...(this.sound.has(timeLeaf) ? [timeEchoOf(dut, `${server.state}/${timeLeaf}`, labels.createdOn)] : []),
      ];
    });
    for (const { reading, expected, isRight } of await Promise.all(readings)) {
      const name = leafName(reading.path);
      if (!isRight) this.sound.delete(name);
      const row = blamed ?? (reading.value === undefined ? leaves : name.endsWith('version') ? version : createdOn);
      check(row, `${name}, ${when}`).holds(isRight, expected, shown(reading.value));
    }
  }

  private async judgeOtherServer(): Promise<void> {
    const { dut, check, server } = this.site;
    const name = server.kind === 'spare' && (await managementServerName(dut));
    for (const [slot, labels] of name ? this.slots : []) {
      const { value } = await sight(dut, `${serverPath(name || '')}/state/${LEAF_PREFIXES[slot]}-version`);
      if (value !== undefined)
        check(version, `the ${LEAF_PREFIXES[slot]} of a server with another profile`).holds(
          value !== labels.version,
          `not ${shown(labels.version)}`,
          shown(value),
        );
    }
  }
}
