import { DIFFERENCE_COLUMNS, differenceRows, notComparedOf } from '../../results/left-as.js';
import type { Report } from '../../results/model.js';
import { el, table, tag, type Content } from './markup.js';

/** What differs from before the run, and what could not be compared. */
export function fingerprints({ duts }: Report): Content {
  const listing = (columns: readonly string[], rows: readonly string[][]): Content =>
    rows.length > 0 &&
    table(
      'table',
      columns,
      el(
        'tbody',
        rows.map((cells) =>
          el(
            'tr',
            cells.map((cell) => el('td', cell)),
          ),
        ),
      ),
    );
  const tables = [
    listing(DIFFERENCE_COLUMNS, differenceRows(duts)),
    listing(
      ['DUT', 'Not compared'],
      duts.flatMap((dut) => notComparedOf(dut).map((text) => [dut.name, text])),
    ),
  ];
  return tables.some(Boolean) && tag('section', { id: 'after' }, el('h2', 'After the run'), tables);
}
