// Test accounts that each hold a credential of every kind that works on the device.
import { orSkip, Skip, Unmet, type Requirement } from '../../../harness/kit/journey.js';
import type { Sighting } from '../../common/leaves.js';
import type { TableCell } from '../../common/table.js';
import { credentialz } from '../requirements.js';
import { jointChange } from './account-changes.js';
import { hasWorked, showing, type GrantKind } from './basics.js';
import { accepted, charge } from './blame.js';
import { newGrant, principalGrant, type Grant } from './grants.js';
import type { Authority } from './keys.js';
import type { Lab } from './lab.js';
import { comesToAdmit } from './logins.js';
import { isRight, leafProbes, loginProbe, requireRight, survey, type Probe } from './probes.js';
import { shownLabels } from './telemetry.js';
import { establishCertificate, withCa } from './working-certificates.js';
import { commitGrant, refusedLogin, requireWorking, ROWS_OF, supersede } from './working-logins.js';

const { batch, otherKindsKept, othersKept } = credentialz.rotate;

export const PLACES = ['first', 'middle', 'last'] as const;
export type Place = (typeof PLACES)[number];

export const GRANT_KINDS = ['password', 'key list', 'principal list'] as const;

export interface Placed extends Grant {
  place: string;
}

export function nameOf({ kind, place }: Placed): string {
  return `the ${kind} of the ${place} account`;
}

export class Roster {
  private readonly usernames = new Map<string, string>();
  private readonly committed = new Map<string, Placed>();
  private readonly labels = new Map<Placed, Sighting[]>();
  /** False once a change has been waited for in vain before finalize. */
  isLive = true;
  /** Why the leaves of a kind will not do for a comparison. */
  readonly unlabelled = new Map<GrantKind, Skip>();

  /** Skips the part of `rows` that concerns a kind which does not work, and throws if none does. */
  static async open(lab: Lab, rows: readonly Requirement[]): Promise<Roster> {
    const spare = await lab.newAccount();
    const failures = {
      password: await orSkip(requireWorking(lab, 'password')),
      'key list': await orSkip(requireWorking(lab, 'key list')),
      'principal list': await orSkip(establishCertificate(lab, spare)),
    };
    await lab.endHostChanges(rows[0]);
    const kinds = GRANT_KINDS.filter((kind) => !(failures[kind] instanceof Skip));
    if (kinds.length === 0)
      throw Object.values(failures).find((skip) => skip instanceof Unmet) ?? (failures.password as Skip);
    for (const kind of GRANT_KINDS) {
      const failure = failures[kind];
      if (failure instanceof Skip) charge(lab.check, rows, failure, `a ${kind}`);
    }
    const certified = failures['principal list'];
    const roster = new Roster(lab, kinds, certified instanceof Skip ? undefined : certified.ca);
    roster.seat('trial', spare);
    if (!hasWorked(lab.dut, 'several kinds')) await showing(lab.dut, 'several kinds', () => roster.requireKindsApart());
    return roster;
  }

  private constructor(
    readonly lab: Lab,
    readonly kinds: readonly GrantKind[],
    readonly ca: Authority | undefined,
  ) {}

  /** What has been committed last. */
  get held(): Placed[] {
    return [...this.committed.values()];
  }

  /** The place gets a new account at its next use. */
  vacate(place: string): void {
    this.usernames.delete(place);
  }

  /** No leaf is compared from now on. */
  forgetLeaves(reason: Skip): void {
    this.labels.clear();
    for (const kind of this.kinds) this.unlabelled.set(kind, reason);
  }

  /** Has an account of the journey's own making take a place. */
  seat(place: string, username: string): void {
    this.usernames.set(place, username);
  }

  /** New credentials, which are not sent. A place gets its account at first use, so no rotation may be open. */
  async issue(kind: GrantKind, places: readonly string[]): Promise<Placed[]> {
    const grants: Placed[] = [];
    for (const place of this.kinds.includes(kind) ? places : []) grants.push(await this.issueOne(kind, place));
    return grants;
  }

  async issueOne(kind: GrantKind, place: string): Promise<Placed> {
    const { lab, ca, usernames } = this;
    const username = usernames.get(place) ?? (await lab.newAccount());
    usernames.set(place, username);
    if (kind !== 'principal list') return { ...(await newGrant(lab, kind, username)), place };
    if (!ca) throw new Error('a principal list needs a CA that works');
    return { ...principalGrant(ca, username), place };
  }

  /** Gives each of these places a new credential of every kind, with one request for a kind, and shows that each works. */
  async fill(places: readonly string[]): Promise<void> {
    for (const kind of this.kinds) {
      const grants = await this.issue(kind, places);
      const [row, title] = [grants.length > 1 ? batch : ROWS_OF[kind].works, `one request for ${places.length}`];
      await accepted(row, `a ${kind}, in ${title}`, this.lab.commit(jointChange(grants)));
      const cells = await this.survey(this.logins(grants));
      if (this.held.some((other) => other.kind === kind)) await this.suspectBasics(grants, cells);
      requireRight(row, title, cells);
      this.noteCommitted(grants);
    }
  }

  /** Commits a credential in place of the one that its account holds, and shows that it works. */
  async replace(grant: Placed): Promise<void> {
    const old = this.committed.get(nameOf(grant));
    if (old && !(grant.kind === 'principal list' && this.lab.hostLimit)) await supersede(this.lab, old, grant);
    else await this.commitAndSee(grant);
    this.noteCommitted([grant]);
  }

  noteCommitted(grants: readonly Placed[]): void {
    for (const grant of grants) this.committed.set(nameOf(grant), grant);
  }

  logins(grants: readonly Placed[]): Probe[] {
    return grants.map((grant) => loginProbe(this.lab.dut, nameOf(grant), grant.login));
  }

  /** The leaves of committed credentials as they first read, where they have come to show the commit. */
  async leaves(grants: readonly Placed[]): Promise<Probe[]> {
    const { dut } = this.lab;
    for (const grant of grants) {
      if (this.labels.has(grant) || this.unlabelled.has(grant.kind)) continue;
      const labels = await shownLabels(dut, grant);
      if (labels instanceof Skip) this.unlabelled.set(grant.kind, labels);
      else this.labels.set(grant, labels);
    }
    return grants.flatMap((grant) => leafProbes(dut, `the ${grant.place} account`, this.labels.get(grant) ?? []));
  }

  /** With the CA trusted, so no rotation may be open. */
  survey(probes: readonly Probe[]): Promise<TableCell[]> {
    return this.trusting(() => survey(this.lab.dut, probes));
  }

  /**
   * Where a cell about one of these credentials is wrong, it may be that none of its kind can be replaced, or that it
   * gives way to another account's. That is tried on new accounts, and thrown.
   */
  async suspectBasics(grants: readonly Placed[], cells: readonly TableCell[]): Promise<void> {
    const { dut } = this.lab;
    const wrong = cells.filter((cell) => !isRight(cell));
    const suspects = grants.filter((grant) => wrong.some(({ name }) => name.startsWith(nameOf(grant))));
    for (const kind of new Set(suspects.map((grant) => grant.kind))) {
      this.vacate('trial');
      const [old, next] = [await this.issueOne(kind, 'trial'), await this.issueOne(kind, 'trial')];
      const { replaces } = ROWS_OF[kind];
      await this.commitAndSee(old);
      await this.commitAndSee(next, replaces);
      requireRight(
        replaces,
        'after a commit',
        await this.survey([loginProbe(dut, `the former ${kind}`, old.login, false)]),
      );
      await this.commitAndSee(await this.issueOne(kind, 'neighbouring'));
      requireRight(othersKept, 'after a commit for another account', await this.survey(this.logins([next])));
    }
  }

  /** Commits each kind after each other, and shows that all then work. */
  private async requireKindsApart(): Promise<void> {
    const latest = new Map<GrantKind, Placed>();
    for (const kinds of [this.kinds, this.kinds.toReversed().slice(1)]) {
      for (const kind of kinds) {
        const grant = await this.issueOne(kind, 'trial');
        await commitGrant(this.lab, grant);
        latest.set(kind, grant);
      }
      const grants = [...latest.values()];
      const cells = await this.survey(this.logins(grants));
      await this.suspectBasics(grants, cells);
      requireRight(otherKindsKept, `after commits of a ${kinds.join(', a ')}`, cells);
    }
  }

  async commitAndSee(grant: Grant, row = ROWS_OF[grant.kind].works): Promise<void> {
    await commitGrant(this.lab, grant);
    if (!(await this.trusting(() => comesToAdmit(this.lab.dut, grant.login))))
      throw refusedLogin(row, `a committed ${grant.kind}`);
  }

  trusting<T>(work: () => Promise<T>): Promise<T> {
    return this.ca ? withCa(this.lab, this.ca, work) : work();
  }
}
