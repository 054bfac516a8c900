// What the seed decides about one run.
import { createHash } from 'node:crypto';
import { allows, type Consent } from '../../../harness/journey/options.js';
import type { Policies } from './operator-policies.js';
import type { LoggedWrite } from './watched-router.js';
import { MISHAPS } from './writes.js';

/** As `list --json` has it. */
export interface ListedJourney {
  id: string;
  slow: boolean;
  allow: Consent[];
}

interface Aim {
  kind: string;
  /** The journeys that may make such a write. */
  among: RegExp;
  /** Narrows the writes of that kind. */
  shape?: RegExp;
  /** The lightest under which they do. */
  consent?: Consent;
  policies?: Policies;
}

const NETCONF = /^(Keystore|Sampling|SSH|SixTisch)/;

/** Runs take these in turn, so any stretch of this length has every kind of write. */
const AIMS: Aim[] = [
  { kind: 'gNMI.Set', among: /^(ACCTZ|Credentialz)/ },
  { kind: 'Authz.Rotate Finalize', among: /^Authz/, consent: 'policies' },
  { kind: 'NETCONF edit', among: NETCONF },
  { kind: 'Certz.DeleteProfile', among: /^Certz/ },
  { kind: 'Credentialz.RotateAccountCredentials Finalize', among: /^Credentialz/ },
  { kind: 'SSH command', among: /^(Authz|Pathz)/, consent: 'policies', policies: 'none' },
  { kind: 'gNMI.Set', among: /^Certz/ },
  { kind: 'Certz.Rotate upload', among: /^Certz/ },
  { kind: 'Pathz.Rotate upload', among: /^Pathz/, consent: 'policy-uploads' },
  { kind: 'gNMI.Set', among: /^Keychain/ },
  { kind: 'Certz.AddProfile', among: /^Certz/ },
  { kind: 'Credentialz.RotateHostParameters upload', among: /^Credentialz/, consent: 'ssh-server' },
  { kind: 'Credentialz.RotateAccountCredentials upload', among: /^Credentialz/ },
  { kind: 'Authz.Rotate upload', among: /^Authz/ },
  { kind: 'Pathz.Rotate Finalize', among: /^Pathz/, consent: 'policies' },
  { kind: 'NETCONF edit', among: NETCONF },
  { kind: 'Certz.Rotate Finalize', among: /^Certz/ },
  { kind: 'Authz.Rotate upload', among: /^Authz/, consent: 'policies' },
  { kind: 'gNMI.Set', among: /^ACCTZ-(1\.1|4\.2)/, shape: /description/ },
  { kind: 'Credentialz.RotateHostParameters Finalize', among: /^Credentialz/, consent: 'host-keys' },
];

export const KINDS_OF_WRITE = [...new Set(AIMS.map(({ kind }) => kind))];

/** A run depends only on the seed and its own number, so it can be repeated alone. */
export class MishapPlan {
  readonly aim: Aim;
  readonly mishap;
  readonly isLasting;
  readonly policies;
  private draws = 0;

  constructor(
    private readonly seed: number,
    readonly run: number,
  ) {
    this.aim = AIMS[run % AIMS.length]!;
    this.mishap = this.oneOf(MISHAPS);
    this.isLasting = this.oneOf([true, false]);
    this.policies = this.aim.policies ?? this.oneOf<Policies>(['strict', 'prepared', 'prepared']);
  }

  /** Two that may make the write, and any other. */
  drawJourneys(catalogue: readonly ListedJourney[]) {
    const given = this.aim.consent ? [this.aim.consent] : [];
    const open = catalogue.filter(({ slow, allow }) => !slow && allow.every((name) => allows(given, name)));
    const likely = open.filter(({ id }) => this.aim.among.test(id));
    return [...new Set([likely, likely, open].map((journeys) => this.oneOf(journeys).id))];
  }

  /** From the writes that those journeys make when nothing goes wrong. Undos are few, so they are favoured. */
  drawTarget(writes: readonly LoggedWrite[]) {
    const fitting = writes.filter(({ kind, shape }) => kind === this.aim.kind && (this.aim.shape?.test(shape) ?? true));
    const roles = this.oneOf([
      ['undo', 'change'],
      ['undo', 'change'],
      ['change', 'undo'],
    ]);
    const choices = roles.map((role) => fitting.filter((write) => write.role === role)).find(({ length }) => length);
    return choices && this.oneOf(choices);
  }

  private oneOf<T>(choices: readonly T[]) {
    const digest = createHash('sha256').update([this.seed, this.run, this.draws++].join()).digest();
    return choices[digest.readUInt32BE() % choices.length]!;
  }
}
