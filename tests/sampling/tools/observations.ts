// The OPEN rows that two journeys share.
import type { Checker } from '../../../harness/kit/journey.js';
import { replyText } from '../../../harness/kit/netconf.js';
import { sampling } from '../requirements.js';
import type { Field } from './decoding.js';
import type { Point } from './point.js';

export function reportVariableFields(check: Checker, fields: readonly Field[]): void {
  const row = check(sampling.format.variablePosition);
  if (fields.length === 0) return row.skip('the device publishes no format');
  const variable = fields.filter(({ size }) => size === 0).length;
  const incomplete = fields.filter(({ size, type }) => size === undefined || type === undefined).length;
  row.observe(
    `${variable} of ${fields.length} fields have size 0, the last ${fields.at(-1)?.size === 0 ? 'among them' : 'not'}; ${incomplete} lack a size or a type`,
  );
}

const DEFECTIVE: [type: string, leaf?: string, value?: string | number][] = [
  ['frame-size', 'frame-length', 100],
  ['ip-v4-srcip', 'ipv4-address', '192.0.2.1'],
  ['ip-v4-dstip', 'ipv4-address', '198.51.100.1'],
  ['ip-v6-srcip', 'ipv6-address', '2001:db8::1'],
  ['ip-v6-dstip', 'ipv6-address', '2001:db8:1::1'],
  ['ip-v4-ttl'],
  ['ip-v4-prot'],
];

export async function reportDefectiveFilters(point: Point): Promise<void> {
  for (const [type, leaf, value] of DEFECTIVE) {
    const { refusal, stored } = await point.offer(
      point.baseline({ filters: { name: 'f', type, ...(leaf && { [leaf]: value }) } }),
    );
    const fate = refusal ? '' : stored.at('filters', leaf ?? 'type').exists ? ', and kept' : ', and dropped';
    point.model.check(sampling.filter.defective, type).observe(replyText(refusal) + fate);
  }
}
