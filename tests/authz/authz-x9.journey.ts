import { CALLS, type HarmlessCall } from '../../harness/kit/grpc.js';
import {
  journey,
  NotTried,
  orSkip,
  restingOn,
  Skip,
  skipping,
  type JourneyContext,
} from '../../harness/kit/journey.js';
import type { Site } from '../certz/tools/site.js';
import { duplicateProfileCall, EVERY_RPC } from '../common/every-rpc.js';
import { judgeTable, type TableCell } from '../common/table.js';
import { describeRound, ROUNDS, type Round } from './cases/every-rpc-cases.js';
import { authz } from './requirements.js';
import { spareSite, trustingSite } from './tools/certificate-calls.js';
import { judgeDeniedSet, preserveLeaves } from './tools/denied-set.js';
import { AuthzFrame } from './tools/frame.js';
import { codeText, isRight, NO_TELLING_CALLS, reportTurnedAway, tableCellOf, type Outcome } from './tools/outcomes.js';
import { AS_THE_TESTER } from './tools/own-calls.js';
import { AUTHZ_CALLS, SecondAccount } from './tools/second-account.js';
import { Sweep } from './tools/sweep.js';

const { realCalls, deniedStatus, noEffect } = authz.enforce;
const { enforcedBeforeFinalize } = authz.rotate;

export default journey(
  'Authz-X9',
  {
    title: 'Every RPC',
    needs: ['authz'],
    allow: ['policies'],
    requirements: [realCalls, deniedStatus, noEffect, enforcedBeforeFinalize],
  },
  async (context) => {
    const { check } = context;
    // All this is undone after the policy, which may deny the undo its RPCs.
    const leaves = await orSkip(preserveLeaves(context));
    const account = await SecondAccount.open(context);
    const addProfile = await duplicateProfileCall(context);
    const site = await siteFor(context);
    const frame = await AuthzFrame.open(context);
    const sweep = await Sweep.open(
      frame,
      addProfile instanceof Skip ? EVERY_RPC : [...EVERY_RPC, addProfile],
      site?.servers ?? [],
    );
    if (addProfile instanceof Skip)
      check(realCalls, 'certz AddProfile').doesNotApply(`it has no harmless request here: ${addProfile.message}`);
    for (const { caller } of sweep.sweepers) reportTurnedAway(check, realCalls, caller.way, caller.turnedAway);

    const [first, second] = ROUNDS;
    const cells: TableCell[] = [];
    const seen: Outcome[] = [];
    let early: Outcome[] = [];
    for (const round of ROUNDS) {
      const sweepers = round === first || round === second ? sweep.sweepers : sweep.sweepers.slice(0, 1);
      if (round === second) {
        const rotation = await frame.stageAsSetUp(sweep.policyOf(round));
        early = await sweep.awaitOutcomes(round, sweepers.slice(0, 2), true);
        await rotation.abandon();
      }
      await frame.establish(sweep.policyOf(round));
      const outcomes = await sweep.awaitOutcomes(round, sweepers);
      seen.push(...outcomes);
      cells.push(...cellsOf(outcomes, round));
      // Each further round would wait in vain as long.
      if (!outcomes.every(isRight)) break;
    }
    const isEnforced = judgeTable(check, realCalls, 'after Finalize', cells, NO_TELLING_CALLS);
    const notEnforced = restingOn(realCalls, 'real calls do not follow a finalized policy');
    if (isEnforced) judgeTable(check, enforcedBeforeFinalize, 'before Finalize', cellsOf(early, second));
    else check(enforcedBeforeFinalize).skip(notEnforced);

    const wasDenied = (call: HarmlessCall, outcomes = seen): boolean =>
      outcomes.some(({ cell, isAdmitted }) => cell.call === call && !cell.isPermitted && !isAdmitted);
    const own = seen.filter(({ way }) => way === AS_THE_TESTER);
    const ordinary = [CALLS.gnmiGet, CALLS.gnoiTime, CALLS.gnmiSet].find((call) => wasDenied(call, own));
    const byAccount =
      account instanceof Skip
        ? account
        : isEnforced && ordinary
          ? await account.tryAuthz(frame, ordinary)
          : notEnforced;
    if (!(byAccount instanceof Skip)) {
      seen.push(...byAccount);
      judgeTable(check, realCalls, 'the RPCs of authz', cellsOf(byAccount, first));
    } else if (!AUTHZ_CALLS.some((call) => wasDenied(call))) check(realCalls, 'the RPCs of authz').skip(byAccount);

    const denials = seen.filter(({ cell, isAdmitted }) => !cell.isPermitted && !isAdmitted);
    if (denials.length > 0) judgeTable(check, deniedStatus, 'denied calls', statusCells(denials));
    else check(deniedStatus).skip(notEnforced);

    await skipping(check, [noEffect], async () => {
      if (leaves instanceof Skip) throw leaves;
      if (!wasDenied(CALLS.gnmiSet, own)) throw isEnforced ? new NotTried(NO_TELLING_CALLS) : notEnforced;
      await judgeDeniedSet(frame, leaves);
    });
  },
);

/** Without a spare server, a testbed with a client certificate has no other caller than one with a test certificate. */
async function siteFor(context: JourneyContext): Promise<Site | undefined> {
  const { tls } = context.dut.config.grpc.gnsi;
  const site = (await spareSite(context, 'all')) ?? (tls && tls.cert ? await orSkip(trustingSite(context)) : undefined);
  return site instanceof Skip ? undefined : site;
}

function cellsOf(outcomes: readonly Outcome[], round: Round): TableCell[] {
  return outcomes.map((outcome) => tableCellOf(outcome, describeRound(round, outcome.cell.isPermitted)));
}

function statusCells(denials: readonly Outcome[]): TableCell[] {
  const cells = denials.map(({ cell, way, code }) => ({
    name: `${cell.call.rpc} ${way}`,
    expected: 'PERMISSION_DENIED',
    actual: codeText(code),
  }));
  return [...new Map(cells.map((cell) => [cell.name + cell.actual, cell])).values()];
}
