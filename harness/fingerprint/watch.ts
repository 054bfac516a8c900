// Reads a device before and after a run, and says how it was left.
import { deadlinesOf } from '../clients/common/context.js';
import type { Device } from '../dut/device.js';
import { Dut } from '../dut/dut.js';
import { Ledger } from '../safety/ledger.js';
import { isOwnPlace, type Spot } from '../safety/revert-step.js';
import type { LeftBehind } from '../safety/undoing.js';
import { poll } from '../support/waiting.js';
import { differencesOf, type Listed, type Pair } from './differences.js';
import { gnmiSources, type GnmiSource } from './gnmi-sources.js';
import { grpcSources } from './grpc-sources.js';
import { readSources, type Reading } from './reading.js';
import type { DeviceDifference, Fingerprint, NotCompared } from './result.js';
import type { Source } from './source.js';
import { SSH_SOURCE } from './ssh-sources.js';
import { earlierFacts, openConfigPath, placeSource } from './written-places.js';

/** With pauses that double, a difference is read five times at most. */
const FIRST_PAUSE_SHARE = 1 / 15;
const MAX_TEXT_LENGTH = 500;

interface Watched extends Device {
  /** Absent if the run reaches the device over NETCONF alone. */
  identity?: object;
  lostBecause?: string | undefined;
}

interface Gap extends NotCompared {
  /** The run may have left something there. */
  isDoubt: boolean;
}

export class Watch {
  private constructor(
    private readonly device: Watched,
    private readonly overGnmi: readonly GnmiSource[],
    private readonly before: Map<Source, Reading>,
  ) {}

  /** Takes the first fingerprint. */
  static async begin(device: Watched, interrupt?: AbortSignal): Promise<Watch> {
    const overGnmi = gnmiSources();
    const sources = [...overGnmi, ...grpcSources(new Dut(device)), SSH_SOURCE];
    const unasked = 'the run reached the device over NETCONF alone';
    const before = device.identity ? await readSources(device, sources, interrupt) : allUnread(sources, unasked);
    return new Watch(device, overGnmi, before);
  }

  /** Takes the second. An interrupt does not stop it. */
  async end(leftBehind: readonly LeftBehind[]): Promise<Fingerprint> {
    const { device, before } = this;
    const { spots, kinds } = Ledger.of(device);
    const listed = leftBehind.map((entry) => ({ ...entry, kind: kinds.get(entry.description) }));
    const places = [...spots.values()].filter((spot) => !this.covers(spot));
    for (const spot of places) before.set(placeSource(spot), earlierFacts(spot));

    const readable = [...before].flatMap(([source, reading]) => (typeof reading === 'string' ? [] : source));
    const after = device.lostBecause ? allUnread(readable, device.lostBecause) : await this.settled(readable, listed);
    const gaps = [...this.gapsIn(after), ...unreadChanges(Ledger.of(device))];
    const compared = readable.map(({ name }) => name).filter((name) => !gaps.some(({ what }) => what === name));
    const differences = differencesOf(
      readable.flatMap((source) => this.pairOf(source, after)),
      listed,
    );
    const isInDoubt = compared.length === 0 || gaps.some(({ isDoubt }) => isDoubt);

    const safe = (text: string): string => device.secrets.mask(text).slice(0, MAX_TEXT_LENGTH);
    const safely = ({ what, before: was, after: is, cause }: DeviceDifference): DeviceDifference => ({
      what: safe(what),
      before: was && safe(was),
      after: is && safe(is),
      cause,
    });
    return {
      outcome: differences.length + leftBehind.length > 0 ? 'changed' : isInDoubt ? 'unknown' : 'left-as-found',
      compared: compared.map(safe),
      notCompared: gaps.map(({ what, reason }) => ({ what: safe(what), reason: safe(reason) })),
      differences: differences.map(safely),
    };
  }

  /** A run makes accounts by the hundred, and one reading of their list shows whether any is left. */
  private covers(spot: Spot): boolean {
    const path = openConfigPath(spot);
    const kind = spot.place.read === 'gnmi' && spot.place.inState ? 'state' : 'config';
    const shows = (source: GnmiSource): boolean =>
      source.kind === kind && path?.startsWith(`${source.root}/`) === true && Array.isArray(this.before.get(source));
    return isOwnPlace(spot) && this.overGnmi.some(shows);
  }

  /** Telemetry may still be catching up with an undo, so what differs unaccounted for is read again. */
  private async settled(sources: readonly Source[], listed: readonly Listed[]): Promise<Map<Source, Reading>> {
    const after = new Map<Source, Reading>();
    const isOpen = (source: Source): boolean =>
      differencesOf(this.pairOf(source, after), listed).some(
        ({ cause }) => cause === 'leftover' || cause === 'unexplained',
      );
    let open = sources;
    const readOpen = async (): Promise<boolean> => {
      const readings = await readSources(this.device, open);
      // A difference that was seen stands if the next reading fails.
      for (const [source, reading] of readings)
        if (Array.isArray(reading) || !after.has(source)) after.set(source, reading);
      open = open.filter((source) => Array.isArray(readings.get(source)) && isOpen(source));
      return open.length === 0;
    };
    const { settle } = deadlinesOf(this.device.config.profile);
    if (!(await readOpen()))
      await poll(readOpen, Boolean, {
        what: 'the device to read as before',
        ms: settle,
        firstPauseMs: settle * FIRST_PAUSE_SHARE,
      });
    return after;
  }

  private pairOf(source: Source, after: Map<Source, Reading>): Pair[] {
    const [earlier, later] = [this.before.get(source), after.get(source)];
    return Array.isArray(earlier) && Array.isArray(later) ? [[earlier, later]] : [];
  }

  private gapsIn(after: Map<Source, Reading>): Gap[] {
    const made = [...Ledger.of(this.device).kinds.values()];
    return [...this.before].flatMap(([source, earlier]): Gap[] => {
      const { name: what, witnesses = [], isNeverEmpty } = source;
      const later = after.get(source) ?? [];
      const isDoubt = witnesses.some((kind) => made.includes(kind));
      if (typeof earlier === 'string') return [{ what, reason: earlier, isDoubt }];
      if (typeof later === 'string') return [{ what, reason: `after the run, ${later}`, isDoubt: true }];
      const isHidden = isNeverEmpty && earlier.length + later.length === 0;
      return isHidden ? [{ what, reason: 'the device shows nothing of it', isDoubt }] : [];
    });
  }
}

function allUnread(sources: readonly Source[], reason: string): Map<Source, Reading> {
  return new Map(sources.map((source) => [source, reason]));
}

function unreadChanges({ unseenRecipes, kinds }: Ledger): Gap[] {
  const reason = 'the device never showed that change, so its undo could not be read back';
  const netconf = { what: 'what NETCONF shows', reason: 'only the undo of each change reads it back', isDoubt: false };
  return [
    ...unseenRecipes.map((source) => ({ what: `what ${source} makes`, reason, isDoubt: true })),
    ...([...kinds.values()].includes('netconf-entry') ? [netconf] : []),
  ];
}
