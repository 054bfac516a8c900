import { escapeKey, withoutModule } from '../clients/gnmi/path.js';
import { childAt, type Tree } from '../clients/gnmi/values.js';
import { orSkip } from '../judging/acceptance.js';
import { Skip } from '../support/errors.js';
import type { Dut } from './dut.js';

/** What a device says of itself. It need not say anything. */
export interface DeviceIdentity {
  vendor?: string;
  model?: string;
  software?: string;
}

const COMPONENTS = '/components/component';

export async function identify({ gnmi, secrets }: Dut): Promise<DeviceIdentity> {
  const textOf = (value: Tree | undefined): string | undefined =>
    typeof value === 'string' && value !== '' ? secrets.mask(value).slice(0, 200) : undefined;
  const tolerant = async (path: string, root?: string): Promise<Tree | undefined> => {
    const reading = await orSkip(gnmi.read(path, { root }));
    return reading instanceof Skip ? undefined : reading.value;
  };
  if (!(await gnmi.isReadable())) return {};

  async function chassisState(): Promise<Tree | undefined> {
    // Only the types, since a large router has thousands of components.
    const components = await tolerant(`${COMPONENTS}[name=*]/state/type`, COMPONENTS);
    const chassis = (Array.isArray(components) ? components : []).find(
      (entry) => withoutModule(textOf(childAt(entry, 'state', 'type')) ?? '') === 'CHASSIS',
    );
    const name = childAt(chassis, 'name');
    return typeof name === 'string' ? tolerant(`${COMPONENTS}[name=${escapeKey(name)}]/state`) : undefined;
  }

  const [state, software] = await Promise.all([chassisState(), tolerant('/system/state/software-version')]);
  const first = (...leaves: string[]): string | undefined =>
    leaves.map((leaf) => textOf(childAt(state, leaf))).find(Boolean);
  return {
    vendor: first('mfg-name'),
    model: first('model-name', 'part-no', 'description'),
    software: textOf(software) ?? first('software-version'),
  };
}
