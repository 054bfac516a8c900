import { once } from 'node:events';
import { stringify } from 'yaml';
import { RouterHost } from '../embedded/router-host.js';
import { listModifications, startRouter, type RouterSettings } from '../embedded/router-process.js';
import { addressText } from '../support/address.js';
import { CannotJudge, messageOf, UsageError } from '../support/errors.js';
import { fileProblem, writeAtomically } from '../support/files.js';
import { suggestion } from '../support/suggest.js';
import type { DutEntry } from '../testbed/schema.js';
import { print } from './output.js';

interface ServeFlags extends Omit<RouterSettings, 'faults' | 'variations' | 'sharesCaKey'> {
  testbedOut?: string;
  caOut?: string;
  caKeyOut?: string;
  fault?: string[];
  variation?: string[];
  list: boolean;
}

export async function serve({
  testbedOut,
  caOut,
  caKeyOut,
  list,
  fault: faults = [],
  variation: variations = [],
  ...settings
}: ServeFlags): Promise<number> {
  if (list) return printModifications();
  if (testbedOut === undefined)
    throw new UsageError("Give --testbed-out FILE: the router's fresh password is written there and nowhere else.");

  const signalled = Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
  const sharesCaKey = caKeyOut !== undefined;
  const router = await startRouter({ ...settings, faults, variations, sharesCaKey }).catch(async (error: unknown) => {
    await requireKnown({ faults, variations });
    throw new UsageError(`${messageOf(error)}. Check --listen and the port flags.`);
  });
  try {
    const { dut } = router;
    const tls = dut.grpc?.tls;
    if (caOut !== undefined && typeof tls === 'object') write(caOut, tls.ca ?? '');
    if (sharesCaKey) write(caKeyOut, router.caKey ?? '');
    write(testbedOut, stringify({ version: 1, duts: { reference: dut } }, { lineWidth: 0 }));
    print(...describe(dut, testbedOut));
    const hasCrashed = await Promise.race([router.exited.then(() => true), signalled.then(() => false)]);
    if (hasCrashed) throw new CannotJudge('The reference router has stopped unexpectedly.');
    return 0;
  } finally {
    await RouterHost.closeAll();
  }
}

async function printModifications(): Promise<number> {
  const { faults, variations } = await listModifications();
  const width = Math.max(...faults.map(({ name }) => name.length));
  const line = ({ name, description }: { name: string; description: string }): string =>
    `  ${name.padEnd(width)}  ${description}`;
  print('Faults', ...faults.map(line), '', 'Variations', ...variations.map(line));
  return 0;
}

async function requireKnown(wanted: Record<'faults' | 'variations', string[]>): Promise<void> {
  const known = await listModifications();
  for (const kind of ['faults', 'variations'] as const) {
    const names = known[kind].map(({ name }) => name);
    const unknown = wanted[kind].find((name) => !names.includes(name));
    if (unknown === undefined) continue;
    throw new UsageError(
      `"${unknown}" is not among the ${kind}. ${suggestion(unknown, names, '"gnsi-conformance serve --list" shows them all.')}`,
    );
  }
}

function write(path: string, content: string): void {
  try {
    writeAtomically(path, content, { ownerOnly: true });
  } catch (error) {
    throw new UsageError(`cannot write ${path}: ${fileProblem(error)}`);
  }
}

function describe({ host = '', username = '', grpc, ssh, console, https }: DutEntry, testbedPath: string): string[] {
  const at = (service: { port?: number } | undefined): string => addressText({ host, port: service?.port ?? 0 });
  return [
    'The reference router is ready. Ctrl-C stops it.',
    `  gRPC     ${at(grpc)} (TLS)`,
    ...(grpc?.gribi ? [`  gRIBI    ${at(grpc.gribi)} (TLS)`] : []),
    ...(grpc?.p4rt ? [`  P4RT     ${at(grpc.p4rt)} (TLS)`] : []),
    `  SSH      ${at(ssh)}`,
    `  HTTPS    ${at(https)}`,
    `  console  ${at(console)}`,
    `  login    ${username}, with the password in ${testbedPath}`,
  ];
}
