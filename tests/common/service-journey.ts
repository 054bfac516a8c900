import { compulsoryRpcs, serviceRows, type SurveyedService } from '../../harness/kit/device.js';
import { absenceOf, journey, orSkip, Unmet, type Journey, type JourneyContext } from '../../harness/kit/journey.js';

/** Judges that a service is there, and whole. `unprobed` uses the RPCs that have no harmless request. */
export function serviceJourney(
  id: string,
  service: SurveyedService,
  unprobed: Record<string, (context: JourneyContext) => Promise<unknown>> = {},
): Journey {
  const { available, rpcs } = serviceRows(service);
  const info = { title: 'The service and its RPCs', needs: [service], requirements: [available, rpcs] };

  return journey(id, { ...info, judgesPresence: true }, async (context) => {
    const { dut, check } = context;
    const isServed = await dut.services.isServed(service);
    if (!check(available).holds(isServed, 'served', isServed ? 'served' : 'UNIMPLEMENTED throughout'))
      return check(rpcs).skip(absenceOf(service));

    for (const method of compulsoryRpcs(service)) {
      const outcome = await orSkip(unprobed[method.name]?.(context) ?? dut.services.require(method));
      const lack = outcome instanceof Unmet && outcome.row.id === rpcs.id ? outcome.mismatch.subject : undefined;
      // It could not be used for want of another, which has its own finding.
      if (lack !== undefined && lack !== method.name) continue;
      const isThere = lack === undefined;
      check(rpcs, method.name).holds(isThere, 'implemented', isThere ? 'implemented' : 'UNIMPLEMENTED');
    }
  });
}
