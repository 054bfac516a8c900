import { answerText, orRefusal, RpcError } from '../../../harness/kit/grpc.js';
import { isAccepted } from '../../../harness/kit/journey.js';
import { certz } from '../requirements.js';
import { PACKINGS, serverEntity, type Entity } from './entities.js';
import type { Family } from './fixtures.js';
import type { Site } from './site.js';

/** Finalizes the family's certificate a, with its root as a list of one node. */
export async function judgeLinkedList(site: Site, { root, servers, clients }: Family): Promise<boolean> {
  const check = site.check(certz.trust.linkedList, root.key.kind);
  const upload = site.profile.commit([serverEntity(servers[0]), PACKINGS.linkedList([root.der])]);
  return (await isAccepted(check, upload)) && site.expectAdmitted(check, clients[0]);
}

/** Reports which of the families an unusual upload makes trusted, and cancels it. The last must not be trusted yet. */
export async function reportPacking(
  site: Site,
  subject: string,
  entities: readonly Entity[],
  families: readonly [Family, Family],
): Promise<void> {
  const report = site.check(certz.trust.otherPackings, subject);
  const rotation = await orRefusal(site.profile.stage(entities));
  if (rotation instanceof RpcError) return report.observe(answerText(rotation));
  const [first, last] = families;
  const isLastTrusted = await site.admits(last.clients[0]);
  const isFirstTrusted = (await site.server.knock({ identity: first.clients[0] })).isAdmitted;
  await rotation.abandon();
  await site.server.awaitKnock({ identity: last.clients[0] }, ({ isAdmitted }) => !isAdmitted);
  report.observe(
    `accepted; the first root is ${isFirstTrusted ? '' : 'not '}trusted, and the last is ${isLastTrusted ? '' : 'not '}trusted`,
  );
}
