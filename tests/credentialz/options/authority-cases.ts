// An authorized key that is a CA for its account.
import { credentialz } from '../requirements.js';
import { basicCases, type Whereabouts } from './login-cases.js';
import { only, type Effect, type Option, type OptionCase } from './option-case.js';
import { commandCase, NO_FORWARDING_CASES, NO_PTY } from './privilege-cases.js';

type Certificate = OptionCase['certificate'];

interface Facts extends Whereabouts {
  /** Another test account. */
  neighbour: string;
  commands: { forced: string; asked: string } | undefined;
}

const USUAL = { name: "for the account's name" };
const naming = (...principals: string[]): Certificate => ({
  name: `for [${principals.join(', ')}]`,
  fields: { principals },
});
const forcing = (command: string): Certificate => ({
  name: `that forces "${command}"`,
  fields: { criticalOptions: { 'force-command': command } },
});
const permitting = (feature: string): Certificate => ({
  name: `with permit-${feature} alone`,
  fields: { extensions: { [`permit-${feature}`]: '' } },
});

function caCase(
  effect: Effect,
  certificate: Certificate,
  options: readonly Option[] = [],
  restsOn?: OptionCase[],
): OptionCase {
  return {
    row: credentialz.options.certAuthority,
    options: [['CERT_AUTHORITY'], ...options],
    effect,
    certificate,
    restsOn,
  };
}

export function authorityCases(facts: Facts): OptionCase[] {
  const { away } = basicCases(facts);
  const restrictions = [NO_PTY, ...NO_FORWARDING_CASES];
  const three: Option[] = [['PRINCIPALS', 'first,middle,last']];
  return [
    caCase('admitted', USUAL),
    caCase('refused', undefined),
    caCase('refused', naming('other')),
    caCase('refused', { name: "for another account's name, at that account", username: facts.neighbour }),
    caCase('admitted', naming('first'), three),
    caCase('admitted', naming('other', 'middle'), three),
    caCase('admitted', naming('last'), three),
    caCase('refused', naming('mid', 'lasts'), three),
    caCase('refused', naming(), three),
    caCase('refused', USUAL, three),

    caCase('refused', USUAL, away.options, [away]),
    caCase('admitted', {
      name: 'for any source address',
      fields: { criticalOptions: { 'source-address': '0.0.0.0/0,::/0' } },
    }),
    caCase(NO_PTY.effect, USUAL, NO_PTY.options, [NO_PTY]),
    caCase(only('pty'), permitting('pty'), [], restrictions),
    caCase(only('local forwarding', 'remote forwarding'), permitting('port-forwarding'), [['PTY']], restrictions),
    caCase(only('agent forwarding'), permitting('agent-forwarding'), [], restrictions),
    ...(facts.commands ? commandCases(facts.commands) : []),
  ];
}

function commandCases({ forced, asked }: NonNullable<Facts['commands']>): OptionCase[] {
  const command = commandCase(forced);
  return [
    caCase('forced command', forcing(forced), [], [command]),
    caCase('forced command', forcing(forced), command.options, [command]),
    caCase('refused', forcing(asked), command.options, [command]),
  ];
}
