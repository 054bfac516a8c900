import { SerialConsole } from '../clients/console/console.js';
import type { Dut } from './dut.js';
import { withoutFeature } from './features.js';

export function openConsole(dut: Dut): Promise<SerialConsole> {
  if (!dut.config.console) throw withoutFeature(dut, 'console');
  return SerialConsole.open(dut.config.console, dut.profile, dut);
}
