import { Unmet } from '../../../harness/kit/journey.js';
import { SshKeyPair } from '../../../harness/kit/ssh.js';
import { judgeTable, type TableCell } from '../../common/table.js';
import { grantCases, IDENTITY, type GrantCase } from '../cases/hiba-cases.js';
import { credentialz } from '../requirements.js';
import { byGrantAlone, type HibaSite } from './hiba-site.js';
import { DOMAIN } from './hiba.js';
import { certificateLogin, type Lab } from './lab.js';
import { admits, comesToAdmit } from './logins.js';
import { isRight, pairedProbes, takeProbe, type NamedLogin } from './probes.js';

const { grantAccepted, mismatchRefused } = credentialz.hiba;

/** With HIBA on and the identity in force, so nothing is waited for. Resolves to whether another domain is refused. */
export async function judgeGrants({ dut, check }: Lab, site: HibaSite): Promise<boolean> {
  const { ca, username } = site;
  const named = ({ name, extensions, principal = username }: GrantCase): NamedLogin => ({
    name,
    login: certificateLogin(ca, username, principal, extensions),
  });
  const [matches, misses]: [TableCell[], TableCell[]] = [[], []];
  for (const [match, miss] of grantCases(username)) {
    const [refusal, control] = pairedProbes(dut, named(miss), named(match));
    const [missed, matched] = [await takeProbe(refusal), await takeProbe(control)];
    matches.push(matched);
    if (isRight(matched) || !isRight(missed) || (await comesToAdmit(dut, byGrantAlone(site)))) misses.push(missed);
  }
  const title = `grants against domain=${DOMAIN} ${Object.entries(IDENTITY)
    .map((pair) => pair.join('='))
    .join(' ')}`;
  judgeTable(check, grantAccepted, title, matches);
  judgeTable(check, mismatchRefused, title, misses);

  // A grant does not make up for its CA.
  const stranger = ca.withKey({ ...ca.key, pair: await SshKeyPair.generate(ca.key.pair.kind) });
  if (await admits(dut, byGrantAlone({ ca: stranger, username })))
    check(mismatchRefused).skip(
      new Unmet(credentialz.ca.replace, {
        subject: 'a matching grant from a CA outside the set',
        expected: 'refused',
        actual: 'admitted',
      }),
    );
  return misses.slice(0, 1).every(isRight);
}
