import type { DutDescription, Router } from '../assembly/router.js';

export type Modification = (router: Router) => void;

type Method = (...args: never[]) => unknown;
type MethodName<Part> = { [Name in keyof Part]: Part[Name] extends Method ? Name : never }[keyof Part];
type Wrapper<M> = M extends (...args: infer Args) => infer Result
  ? (original: (...args: Args) => Result, ...args: Args) => Result
  : never;

/** Replaces one method of one part. This is how every fault and variation takes hold, unknown to the part itself. */
export function wrap<Part extends object, Name extends MethodName<Part>>(
  part: Part,
  name: Name,
  wrapper: Wrapper<Part[Name]>,
): void {
  const original = (part[name] as Method).bind(part);
  const replacement = wrapper as (...args: unknown[]) => unknown;
  Object.assign(part, { [name]: (...args: unknown[]) => replacement(original, ...args) });
}

/** Changes the testbed that describes the router, as its operator would have to. */
export function editTestbed(router: Router, edit: (dut: DutDescription) => void | Promise<void>): void {
  wrap(router, 'start', async (start) => {
    const dut = await start();
    await edit(dut);
    return dut;
  });
}

/** Declares something about the router in the profile of its testbed. A section is added to, not replaced. */
export function declare(router: Router, key: string, value: object | false): void {
  editTestbed(router, (dut) => {
    const earlier = dut.profile?.[key];
    dut.profile = { ...dut.profile, [key]: value && typeof earlier === 'object' ? { ...earlier, ...value } : value };
  });
}
