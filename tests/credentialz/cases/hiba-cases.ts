// Grants that match, each beside one that just misses. The pinned HIBA revision and the current one agree on all of them.
import { DOMAIN, encode, grants, OTHER_DOMAIN, type PairList } from '../tools/hiba.js';

/** What the host's identity has beside its domain. Two keys only resemble one that is reserved for grants. */
export const IDENTITY = { owner: 'netops', site: 'lab-7', rack: 'r12', roles: 'edge', subrole: 'peering' };

export interface GrantCase {
  name: string;
  extensions: Record<string, string>;
  /** By default the account's name. */
  principal?: string;
}

/** Each text is one grant, as `key=value` words. The domain is the host's unless it is given. */
function granting(...texts: string[]): GrantCase {
  const pairsOf = (text: string): PairList =>
    `${text.includes('domain=') ? '' : `domain=${DOMAIN}`} ${text}`
      .trim()
      .split(' ')
      .map((word) => word.split(/=(.*)/, 2) as [string, string]);
  return {
    name: texts.map((text) => `[${text}]`).join(' '),
    extensions: grants(...texts.map((text) => encode('g', pairsOf(text)))),
  };
}

function raw(name: string, encoded: string): GrantCase {
  return { name, extensions: grants(encoded) };
}

/** The longest that HIBA reads. It lasts whichever certificate a revision counts from. */
const LONGEST_VALIDITY = 2 ** 31 - 1;
const OURS = `domain=${DOMAIN}`;
const OTHER = `domain=${OTHER_DOMAIN}`;

export function grantCases(account: string): [matches: GrantCase, misses: GrantCase][] {
  return [
    [granting(OURS), granting(OTHER)],
    [granting('domain=*.com'), granting('domain=*.net')],
    [granting('domain=e?ample.co[lmn]'), granting('domain=example.co')],
    [granting(`${OTHER} ${OURS}`), granting('domain=ample.com')],
    [granting(`${OURS} ${OTHER}`), granting('domain=example.com.au')],
    [granting('owner=netops'), granting('owner=NETOPS')],
    [granting('site=lab-*'), granting('location=*')],
    [granting('site=lab-[5-9]'), granting('site=lab-[1-6]')],
    [granting('site=lab-[!1-6]'), granting('site=lab-[!7]')],
    [granting('domain=*e*e.com'), granting('site=lab-[8-9]')],
    [granting('options=no-agent-forwarding'), granting('options=no-agent-forwarding site=lab-8')],
    [granting(`role=${account}`), granting(`role=${account.slice(0, -1)}`)],
    [granting(`role=someone-else role=${account}`), granting('role=someone-else')],
    [
      granting('role=@PRINCIPALS'),
      { ...granting('role=@PRINCIPALS'), name: '[role=@PRINCIPALS] for another principal', principal: 'someone-else' },
    ],
    [granting('owner=netops site=lab-7 rack=r12'), granting('owner=netops site=lab-8 rack=r12')],
    [granting(`rack=r12 ${OURS}`), granting('owner=netops site=lab-7 rack=r1')],
    [granting(OURS, OTHER, 'site=lab-8'), granting('owner=netops site=lab-8', 'owner=secops site=lab-7')],
    [granting(OTHER, OURS, 'site=lab-8'), granting('hostname=no-such-host')],
    [granting(OTHER, 'site=lab-8', OURS), granting('validity=1')],
    [granting('owner=*'), raw('a grant of a later version', encode('g', [['domain', DOMAIN]], 9))],
    [granting('rack=r1?'), { name: 'no grant', extensions: {} }],
    [granting('site=lab-7'), raw('an identity in place of a grant', encode('i', [['domain', DOMAIN]]))],
    [granting(`validity=${LONGEST_VALIDITY}`), raw('a grant without a domain', encode('g', [['site', 'lab-7']]))],
    [granting('site=lab-[]7]'), raw('a grant of version 0', encode('g', [['domain', DOMAIN]], 0))],
    [
      granting('site=lab[-x]7'),
      raw('a grant without the mark of HIBA', `A${encode('g', [['domain', DOMAIN]]).slice(1)}`),
    ],
    [granting('site=lab\\-7'), granting('site=lab-\\?')],
    [granting('site=lab-[7[!]'), granting('site=lab-[8[!]')],
    [granting('site=lab-[!]]'), granting('site=lab-[!]7]')],
    [granting('options=from="*,!203.0.113.255"'), granting('options=no-agent-forwarding options=from="!*"')],
  ];
}
