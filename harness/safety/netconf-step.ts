import { z } from 'zod';
import type { XmlTree } from '../clients/netconf/xml.js';
import type { Dut } from '../dut/dut.js';

/** `config` is the content of an edit-config, with the operation delete on one node. */
export const netconfStepSchema = z.object({ do: z.literal('netconf-delete'), config: z.record(z.string(), z.json()) });

/** `remove` would be simpler, but NETCONF 1.0 lacks it. */
export async function deleteOverNetconf(dut: Dut, config: object): Promise<void> {
  const refusal = await (await dut.netconf.admin()).edit(config as XmlTree, 'none');
  const wasAbsent = refusal?.tags.includes('data-missing') && !refusal.summary.includes('instance-required');
  if (refusal && !wasAbsent) throw refusal;
}
