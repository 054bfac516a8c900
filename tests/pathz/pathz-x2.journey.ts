import { escapeKey } from '../../harness/clients/gnmi/path.js';
import { journey } from '../../harness/journey/journey.js';
import type { Requirement } from '../../harness/journey/requirement.js';
import { twoInterfaces } from '../common/interfaces.js';
import { PathzFrame, SANDBOX, type Question } from './frame.js';
import { deny, HOSTNAME, permit, READ, WRITE, type PathRule, type Principal } from './policies.js';
import { pathz } from './requirements.js';

const { subtreeAndMode, implicitDeny, wildcardKeys, longestPath, definiteKeys, userOverGroup, denyOnTie } = pathz.match;

const [u, g, h] = [{ user: 'u' }, { group: 'g' }, { group: 'h' }];
const GROUPS = { g: ['u'], h: ['u'] };

const port = (name: string): string => `/interfaces/interface${name && `[name=${name}]`}`;
const sub = (name: string, index: string): string => `${port(name)}/subinterfaces/subinterface[index=${index}]`;
const ask = (path: string, isPermitted: boolean, mode = READ, user = 'u'): Question => ({
  user,
  mode,
  path,
  isPermitted,
});

type Side = [Principal, string];

export default journey(
  'Pathz-X2',
  {
    title: 'Best match',
    needs: ['pathz'],
    requirements: [subtreeAndMode, implicitDeny, wildcardKeys, longestPath, definiteKeys, userOverGroup, denyOnTie],
  },
  async (context) => {
    const [p1, p2] = (await twoInterfaces(context.dut)).map(escapeKey) as [string, string];
    const frame = await PathzFrame.open(context);
    async function judge(row: Requirement, about: string, rules: PathRule[], ...questions: Question[]): Promise<void> {
      const rotation = await frame.stage(frame.policyOf({ rules, groups: GROUPS }));
      await frame.judgeProbes(row, SANDBOX, questions, about);
      await rotation.abandon();
    }

    /** The winner has to decide in both list orders, and both as a permit and as a deny. */
    async function contest(
      row: Requirement,
      about: string,
      [winner, winnerPath]: Side,
      [loser, loserPath]: Side,
      swaps = [true, false],
    ): Promise<void> {
      for (const isPermitted of swaps) {
        const rules = [
          (isPermitted ? permit : deny)(winner, READ, winnerPath),
          (isPermitted ? deny : permit)(loser, READ, loserPath),
        ];
        for (const ordered of [rules, rules.toReversed()])
          await judge(row, about, ordered, ask(sub(p1, '0'), isPermitted));
      }
    }

    for (const [about, who] of Object.entries({ 'a user rule': u, 'a group rule': g })) {
      for (const [mode, other] of [
        [READ, WRITE],
        [WRITE, READ],
      ] as const) {
        const questions = [
          ask('/system/config', true, mode),
          ask(HOSTNAME, true, mode),
          ask('/system/aaa', false, mode),
          ask(HOSTNAME, false, other),
        ];
        await judge(subtreeAndMode, about, [permit(who, mode, '/system/config')], ...questions);
      }
    }
    await judge(
      implicitDeny,
      '',
      [permit(u, READ, '/system'), permit(g, WRITE, '/system')],
      ask(HOSTNAME, false, READ, 'stranger'),
      ask(HOSTNAME, false, WRITE, 'stranger'),
    );

    await judge(wildcardKeys, 'a star', [permit(u, READ, port('*'))], ask(port(p1), true), ask(port(p2), true));
    await judge(wildcardKeys, 'a key left out', [permit(u, READ, port(''))], ask(port(p1), true), ask(port(p2), true));
    await judge(wildcardKeys, 'a definite key', [permit(u, READ, port(p1))], ask(port(p1), true), ask(port(p2), false));

    await contest(longestPath, 'equal principals', [u, `${port(p1)}/subinterfaces`], [u, port(p1)]);
    await contest(
      longestPath,
      'a group with stars against a user with a definite key',
      [g, sub('*', '*')],
      [u, port(p1)],
    );
    await contest(definiteKeys, 'a group with two against a user with one', [g, sub(p1, '0')], [u, sub('*', '0')]);
    await contest(userOverGroup, '', [u, sub(p1, '0')], [g, sub(p1, '0')]);
    await contest(denyOnTie, 'two groups', [h, sub(p1, '0')], [g, sub(p1, '0')], [false]);
    await contest(denyOnTie, 'stars on different keys', [u, sub('*', '0')], [u, sub(p1, '*')], [false]);
    await contest(denyOnTie, 'stars on different keys', [u, sub(p1, '*')], [u, sub('*', '0')], [false]);
  },
);
