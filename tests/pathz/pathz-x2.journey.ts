import { journey } from '../../harness/journey/journey.js';
import { Skip } from '../../harness/support/errors.js';
import { matchFindings } from './best-match.js';
import { PATHZ_PROBE, PathzFrame } from './frame.js';
import { pathz } from './requirements.js';

export default journey(
  'Pathz-X2',
  { title: 'Best match', needs: ['pathz'], requirements: Object.values(pathz.match) },
  async (context) => {
    const frame = await PathzFrame.open(context);
    const evidence = frame.lacks.probe ? [] : [PATHZ_PROBE];
    for await (const { row, subject, expected, actual } of matchFindings(frame)) {
      const check = context.check(row, subject).on(...evidence);
      if (actual instanceof Skip) check.skip(actual);
      else check.holds(actual === expected, expected, actual);
    }
  },
);
