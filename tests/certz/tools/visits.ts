// A table of clients, each on a new connection to each server.
import { poll } from '../../../harness/kit/basics.js';
import type { Certificate, Identity } from '../../../harness/kit/certificates.js';
import { Unmet, type Requirement } from '../../../harness/kit/journey.js';
import type { TableCell } from '../../common/table.js';
import { describeCertificate, type Knock, type Server } from './server.js';
import type { Site } from './site.js';

/** The entity of a profile that decides a cell. The control depends on all of them. */
export type Aspect = 'certificate' | 'bundle' | 'crls' | 'control';

export interface Visitor {
  name: string;
  identity: Identity | undefined;
  isWelcome: boolean;
  aspect?: Aspect;
}

export interface Expectation {
  served?: Certificate;
  visitors: readonly Visitor[];
  /** It has to be admitted right after the others, or their refusals prove nothing. Default: the first home client. */
  control?: Identity;
  /** CRLs may take longer to have their effect. */
  hasCrls?: boolean;
  /** Who is admitted is left aside. */
  isServedOnly?: boolean;
}

export interface Cell extends TableCell {
  held: boolean;

  aspect: Aspect;
  server: Server;
}

export function allHold(cells: readonly Cell[]): boolean {
  return cells.every(({ held }) => held);
}

/** Waits once, for the whole table to be right. Resolves to its last state. */
export function visit(site: Site, expectation: Expectation): Promise<Cell[]> {
  const { deadlines, signal } = site.dut;
  const ms = Math.max(deadlines.settle, expectation.hasCrls ? deadlines.revocation : 0);
  return poll(() => visitOnce(site, expectation), allHold, {
    what: 'new TLS connections to fare as they should',
    ms,
    signal,
    firstPauseMs: 100,
    longestPauseMs: ms / 4,
  });
}

export async function visitOnce(site: Site, expectation: Expectation): Promise<Cell[]> {
  const cells: Cell[] = [];
  for (const server of site.servers) cells.push(...(await cellsAt(site, server, expectation)));
  return cells;
}

async function cellsAt(
  { home }: Site,
  server: Server,
  { served, visitors, control = home.clients[0], isServedOnly }: Expectation,
): Promise<Cell[]> {
  const knockAs = (identity: Identity | undefined): Promise<Knock> => server.awaitKnock({ identity }, () => true);
  const cellOf = (what: string, aspect: Aspect, held: boolean, expected: string, actual: string): Cell => ({
    name: `${what}, on ${server.label}`,
    ...{ aspect, server, held, expected, actual },
  });
  function admissionOf({ name, identity, isWelcome, aspect = 'bundle' }: Visitor, knock: Knock): Cell {
    const actual = `${knock.isAdmitted ? 'admitted' : 'refused'} with ${describeCertificate(identity?.der)}: ${knock.detail}`;
    return cellOf(name, aspect, knock.isAdmitted === isWelcome, isWelcome ? 'admitted' : 'refused', actual);
  }

  const knocks: [Visitor, Knock][] = [];
  for (const visitor of visitors) knocks.push([visitor, await knockAs(visitor.identity)]);
  const usual = await knockAs(control);
  const cells = knocks
    .filter(([, knock]) => usual.isAdmitted || knock.isAdmitted)
    .map(([visitor, knock]) => admissionOf(visitor, knock));
  if (!isServedOnly)
    cells.push(admissionOf({ name: 'a trusted client', identity: control, isWelcome: true, aspect: 'control' }, usual));
  if (!served) return cells;
  const isServed = usual.served?.equals(served.der) === true;
  const actual = usual.served ? describeCertificate(usual.served) : usual.detail;
  return [cellOf('the certificate', 'certificate', isServed, describeCertificate(served.der), actual), ...cells];
}

/** For a table that only prepares a check: its first wrong cell is charged to `row`. */
export function unmetBy(cells: readonly Cell[], row: Requirement, title: string): Unmet | undefined {
  const wrong = cells.find(({ held }) => !held);
  return (
    wrong && new Unmet(row, { subject: `${title}: ${wrong.name}`, expected: wrong.expected, actual: wrong.actual })
  );
}
