// What the seed decides about one run.
import { createHash } from 'node:crypto';
import { allows, type Consent } from '../../../harness/judging/options.js';
import type { Policies } from './operator-policies.js';
import type { LoggedWrite } from './watched-router.js';
import { MISHAPS, type Mishap } from './writes.js';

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

export interface Blow {
  target: LoggedWrite;
  mishap: Mishap;
  /** The same write suffers each time that it is sent, until the run ends. */
  isLasting: boolean;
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
  // The operator's pathz policy lets no test account write.
  { kind: 'gNMI.Set', among: /^ACCTZ-(1\.1|4\.2)/, shape: /description/, policies: 'none' },
  { kind: 'Credentialz.RotateHostParameters Finalize', among: /^Credentialz/, consent: 'host-keys' },
];

export const KINDS_OF_WRITE = [...new Set(AIMS.map(({ kind }) => kind))];

/** A run depends only on the seed and its own number, so it can be repeated alone. */
export class MishapPlan {
  readonly aim: Aim;
  readonly policies;
  private draws = 0;

  constructor(
    private readonly seed: number,
    readonly run: number,
  ) {
    this.aim = AIMS[run % AIMS.length]!;
    this.policies = this.aim.policies ?? this.oneOf<Policies>(['strict', 'prepared', 'prepared']);
  }

  /** Two that may make the write, and any other. */
  drawJourneys(catalogue: readonly ListedJourney[]) {
    const given = this.aim.consent ? [this.aim.consent] : [];
    const open = catalogue.filter(({ slow, allow }) => !slow && allow.every((name) => allows(given, name)));
    const likely = open.filter(({ id }) => this.aim.among.test(id));
    return [...new Set([likely, likely, open].map((journeys) => this.oneOf(journeys).id))];
  }

  /** From the writes that those journeys make when nothing goes wrong. */
  drawBlow(writes: readonly LoggedWrite[]): Blow | undefined {
    const { kind, shape = /^/ } = this.aim;
    const inRole = (role: LoggedWrite['role']) =>
      writes.filter((write) => write.kind === kind && shape.test(write.shape) && write.role === role);
    const [changes, undos] = [inRole('change'), inRole('undo')];
    // Only this leaves something to report and restore, and chance alone would seldom bring it about.
    if (this.run % 3 === 0 && undos.length > 0)
      return { target: this.oneOf(undos), mishap: this.oneOf(['lost', 'ignored but acknowledged']), isLasting: true };
    const roles = [changes, undos].filter(({ length }) => length > 0);
    if (roles.length === 0) return undefined;
    const turn = this.seed + this.run + Math.floor(this.run / AIMS.length);
    return {
      target: this.oneOf(this.oneOf(roles)),
      mishap: MISHAPS[turn % MISHAPS.length]!,
      isLasting: this.oneOf([true, false]),
    };
  }

  private oneOf<T>(choices: readonly T[]) {
    const digest = createHash('sha256').update([this.seed, this.run, this.draws++].join()).digest();
    return choices[digest.readUInt32BE() % choices.length]!;
  }
}
