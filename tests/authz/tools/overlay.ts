// What a journey's rules come to when they are laid over the operator's, and which of its cells they can still show.
import { CALLS, type HarmlessCall } from '../../../harness/kit/grpc.js';
import {
  decisionOf,
  isTestPrincipal,
  matchOf,
  type Attempt,
  type AuthzRule,
  type Rules,
} from '../../../harness/kit/policies.js';
import type { RealCell } from './outcomes.js';
import { denied, permitted, principalOf, ruleFor, type Cell } from './policies.js';

const ANY_CALL = [...new Set([CALLS.gnoiTime, ...Object.values(CALLS)])];

/**
 * Where the operator's policy lets everybody in, an allow rule shows nothing. So each role has a mirror image, which is
 * denied by the very rules that allow the role.
 */
const mirrored = (principal: string): string => principal.replace(principalOf(''), principalOf('mirror/'));

/** No rule names the first. The second is denied everything, in two ways since a device may get one wrong. */
const [NOBODY, OUTCAST] = ['nobody', 'outcast'];
const OUTCAST_RULES = [ruleFor(OUTCAST, '/*'), { name: OUTCAST, source: { principals: [principalOf(OUTCAST)] } }];

/** A way to ask about a cell, such that the journey's rules alone account for the answer. */
export interface View {
  cell: Cell;
  /** They have to hold first, or else the device has another fault than the one in question. */
  controls: Cell[];
}

export class Overlay {
  constructor(private readonly base: Required<Rules>) {}

  /** The part of the rules that concerns test identities, with the mirror images. */
  static rulesFor({ allow, deny = [] }: Rules): Required<Rules> {
    return { allow: narrowed(allow), deny: [...narrowed(deny), ...mirrorsOf(allow), ...OUTCAST_RULES] };
  }

  /** Whether the cell is decided as it says, for whatever reason. */
  decides(rules: Rules, cell: RealCell): boolean {
    return decisionOf(this.whole(rules), attemptOf(cell)) === (cell.isPermitted ? 'yes' : 'no');
  }

  /** Whether the cell is decided as it says, and for the same reason as under the rules alone. */
  shows(rules: Rules, cell: RealCell): boolean {
    const attempt = attemptOf(cell);
    if (!this.decides(rules, cell) || matchOf(this.base.deny, attempt) !== 'no') return false;
    if (matchOf(rules.deny, attempt) === 'yes') {
      const hasOverlap = matchOf(this.whole(rules).allow, attempt) === 'yes';
      return matchOf(narrowed(rules.deny), attempt) === 'yes' && (hasOverlap || matchOf(rules.allow, attempt) === 'no');
    }
    return matchOf(this.base.allow, attempt) === 'no' && (cell.isPermitted || !restsOnLostRule(rules, cell));
  }

  /** For a row about whom or what a rule matches, which a deny rule shows as well as an allow rule. */
  viewOf(rules: Rules, cell: Cell): View | undefined {
    const [attempt, { call }] = [attemptOf(cell), cell];
    const isByDenyRule = matchOf(rules.deny, attempt) !== 'no';
    const direct = { cell, controls: cell.isPermitted || isByDenyRule ? [] : [denied(NOBODY, call)] };
    if (this.shows(rules, cell) && direct.controls.every((control) => this.decides(rules, control))) return direct;
    if (isByDenyRule || (!cell.isPermitted && restsOnLostRule(rules, cell))) return undefined;

    const role = mirrored(attempt.principal);
    const image = { role, call, isPermitted: !cell.isPermitted };
    const controls = [permitted(NOBODY, call), denied(OUTCAST, call)];
    const isTelling =
      role !== attempt.principal &&
      [image, ...controls].every((one) => decisionOf(this.base, attemptOf(one)) === 'yes' && this.decides(rules, one));
    return isTelling ? { cell: image, controls } : undefined;
  }

  /** A call that no rule at all matches. */
  unmatched(rules: Rules): Cell | undefined {
    return ANY_CALL.map((call) => denied(NOBODY, call)).find((cell) => this.shows(rules, cell));
  }

  /** A call that an added rule can allow to these roles. */
  callOpenTo(roles: readonly string[]): HarmlessCall | undefined {
    return ANY_CALL.find((call) => roles.every((role) => matchOf(this.base.deny, attemptOf({ role, call })) === 'no'));
  }

  /** Whether the operator's policy alone permits the call. */
  admits(cell: Pick<RealCell, 'role' | 'call'>): boolean {
    return decisionOf(this.base, attemptOf(cell)) === 'yes';
  }

  private whole(rules: Rules): Rules {
    const { allow, deny } = Overlay.rulesFor(rules);
    return { allow: [...this.base.allow, ...allow], deny: [...this.base.deny, ...deny] };
  }
}

export function attemptOf({ role, call, certificate, headers: sent }: Omit<RealCell, 'isPermitted'>): Attempt {
  const headers =
    sent && Object.fromEntries(Object.entries(sent).map(([key, values]) => [key, [values].flat().join()]));
  const commonName = certificate?.commonName ?? `gnsi-conformance ${role}`;
  const alternatives = certificate ? [certificate.uri ?? [], certificate.dnsName ?? []].flat() : [principalOf(role)];
  const [principal = `CN=${commonName}`, ...others] = alternatives;
  return { principal, aliases: [...others, `CN=${commonName}`, commonName], path: call.rpc, headers };
}

/** Allows these callers everything. */
export function allowing(cells: readonly Omit<RealCell, 'isPermitted'>[]): Rules {
  const names = cells.map(attemptOf).flatMap(({ principal, aliases = [] }) => [principal, ...aliases]);
  return { allow: narrowed([{ name: 'everything', source: { principals: [...new Set(names)] } }]) };
}

function narrowed(rules: readonly AuthzRule[] = []): AuthzRule[] {
  return rules.flatMap((rule) => {
    const principals = rule.source?.principals?.filter(isTestPrincipal) ?? [];
    return principals.length > 0 ? { ...rule, source: { principals } } : [];
  });
}

function mirrorsOf(rules: readonly AuthzRule[]): AuthzRule[] {
  return narrowed(rules).flatMap((rule) => {
    const principals = (rule.source?.principals ?? []).filter((name) => mirrored(name) !== name).map(mirrored);
    return principals.length > 0 ? { ...rule, source: { principals } } : [];
  });
}

/** To miss a rule that had to be left out shows nothing. */
function restsOnLostRule({ allow }: Rules, cell: Cell): boolean {
  const lost = allow.filter(({ source }) => !source?.principals?.length || !source.principals.every(isTestPrincipal));
  const forAnybody = lost.map(({ name, request }) => ({ name, request }));
  return matchOf(forAnybody, attemptOf(cell)) !== 'no';
}
