import { journey, Skip, type Requirement } from '../../harness/kit/journey.js';
import { judgeTable, type TableCell } from '../common/table.js';
import { pathz } from './requirements.js';
import { matchFindings } from './tools/best-match.js';
import { PATHZ_PROBE, PathzFrame } from './tools/frame.js';

export default journey(
  'Pathz-X2',
  { title: 'Best match', needs: ['pathz'], requirements: Object.values(pathz.match) },
  async (context) => {
    const frame = await PathzFrame.open(context);
    const on = frame.lacks.probe ? [] : [PATHZ_PROBE];
    const tables = new Map<Requirement, TableCell[]>();
    try {
      for await (const { row, subject: name, expected, actual } of matchFindings(frame)) {
        if (actual instanceof Skip) context.check(row, name).skip(actual);
        else tables.set(row, [...(tables.get(row) ?? []), { name, expected, actual, on }]);
      }
    } finally {
      for (const [row, cells] of tables) judgeTable(context.check, row, 'decisions', cells);
    }
    if (frame.lacks.probe) context.check(pathz.match.origin).skip(frame.lacks.probe);
  },
);
