import { status } from '@grpc/grpc-js';
import { answerText } from '../../harness/clients/grpc/errors.js';
import { expectRejection, requireAccepted } from '../../harness/journey/acceptance.js';
import { journey } from '../../harness/journey/journey.js';
import type { Labels } from '../common/labels.js';
import { serverEntity, type Entity } from './entities.js';
import { certz } from './requirements.js';
import { Site } from './site.js';
import { SslProfile } from './ssl-profile.js';

const { reuseRejected, forceOverwrite, scope } = certz.version;

export default journey(
  'Certz-X8',
  { title: 'Version reuse', needs: ['certz'], requirements: [reuseRejected, forceOverwrite, scope] },
  async (context) => {
    const { check } = context;
    const site = await Site.open(context);
    const { profile, home } = site;
    const [a, b] = home.servers;
    const under = ({ version }: Labels): Entity => ({ ...serverEntity(b), version });
    const [superseded, rolledBack] = [serverEntity(b), serverEntity(b)];
    await profile.commit([superseded]);
    const { chain: current, bundle } = await profile.fill(a, [home.root.der]);
    await site.requireServing(home);
    await profile.offer(rolledBack);

    for (const [subject, labels] of Object.entries({
      'a superseded version': superseded,
      'a version that was rolled back': rolledBack,
      "another entity's version": bundle,
    })) {
      check(scope, subject).observe(answerText(await profile.offer(under(labels))));
    }
    check(scope, "another profile's version").observe(
      answerText(await (await SslProfile.add(context)).offer(under(current))),
    );

    expectRejection(check(reuseRejected), await profile.offer(under(current)), status.ALREADY_EXISTS);
    await requireAccepted(check(forceOverwrite), profile.commit([under(current)], { force: true }));
    await site.expectServed(check(forceOverwrite), b, home.clients[0]);
  },
);
