// The content of dry-run.json, which the text and the Markdown only render.
import type { Consent } from '../../judging/options.js';
import type { ChangeForm, ChangeKind } from '../../safety/change-kinds.js';

/** Something that is sent to the device. It is the only part of a description that may hold a testbed's text. */
export interface ListedStep {
  via: string;
  text: string;
}

export interface Description {
  title: string;
  does: string;
  steps?: ListedStep[];
  /** What about the device decides whether it is done. */
  condition?: string;
  noticedBy: string;
  undo: string;
  undoSteps?: ListedStep[];
  /** Something of it stays, or may stay, even if every undo works. */
  isLasting?: true;
}

export interface ListedChange extends Description {
  kind: ChangeKind;
  form: ChangeForm;
  journeys: string[];
  consents: { name: Consent; isGiven: boolean }[];
  /** What would add it to the run. Empty if the run makes it. */
  missingFlags: string[];
}

export interface DutChanges {
  name: string;
  platform: string;
  /** Undefined for one that the run starts and throws away. */
  host: string | undefined;
  allow: Consent[];
  /** Those that start. */
  journeys: string[];
  changes: ListedChange[];
  furtherChanges: ListedChange[];
  /** The journeys that do not start for want of a flag. */
  heldBack: { flags: string[]; journeys: string[] }[];
}

export interface DryRun {
  formatVersion: 1;
  suiteVersion: string;
  testbed: string | undefined;
  duts: DutChanges[];
}

export type Descriptions<Form extends ChangeForm> = Record<Form, Description>;
