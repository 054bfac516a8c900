import { ssh } from '../requirements.js';
import { KINDS, listText, type Lists } from './algorithms.js';
import type { Endpoint } from './endpoint.js';

export async function judgeRoundTrip(endpoint: Endpoint, written: Lists, when: string): Promise<void> {
  const read = await endpoint.configured();
  for (const kind of KINDS)
    endpoint.model
      .check(ssh.params.roundTrip, `${kind}-alg, ${when}`)
      .equal(listText(read[kind]), listText(written[kind] ?? []));
}
