import { parse } from 'yaml';
import { orRefusal } from '../clients/grpc/errors.js';
import { Container } from '../container/engine.js';
import { innerConfig, portsOf, published, recipeOf } from '../container/published.js';
import { CLOCK_LEAF } from '../dut/clock.js';
import { deviceOf, type Device } from '../dut/device.js';
import { Dut } from '../dut/dut.js';
import type { ContainerRecipe } from '../platforms/container-schema.js';
import { CannotJudge, messageOf } from '../support/errors.js';
import { writeAtomically } from '../support/files.js';
import { listenForNotices, whileWaiting } from '../support/notices.js';
import { printable } from '../support/text.js';
import { inSeconds } from '../support/time.js';
import { Deadline, poll } from '../support/waiting.js';
import { testbedSchema, type DutEntry } from '../testbed/schema.js';
import type { Claim, Held } from './claim.js';

/** Resolves once the device answers gNMI. The container is removed on release, or if it never gets that far. */
export async function startContainer({ entry, interrupt, logPath, observer }: Claim): Promise<Held> {
  const recipe = recipeOf(entry);
  let device = deviceOf(innerConfig(entry));
  const container = await Container.prepare(recipe, [...portsOf(device.config), ...(recipe.ports ?? [])]);
  const deadline = new Deadline(device.config.profile.deadlines.boot * 1000);

  // Devices share the interrupt, and each has its own observer.
  const signal = AbortSignal.any(interrupt ? [interrupt] : []);
  if (observer) listenForNotices(signal, observer.onNotice);

  async function release(outcome?: 'failed'): Promise<void> {
    await container.remove();
    if (!outcome || logPath === undefined || container.log === '') return;
    const lines = device.secrets.mask(container.log).split(/\r?\n/).map(printable);
    writeAtomically(logPath, lines.join('\n'), { ownerOnly: true });
  }

  /** `obstacle` resolves to what is still in the way, if anything. */
  async function awaitClear(obstacle: () => Promise<string | undefined>): Promise<void> {
    const patience = {
      what: 'the container to be ready',
      ms: deadline.remainingMs,
      signal,
      firstPauseMs: 100,
      longestPauseMs: 1000,
    };
    const last = await poll(obstacle, (text) => text === undefined || container.hasExited, patience);
    if (last === undefined) return;
    throw new CannotJudge(container.hasExited ? 'it has exited' : `timed out after ${inSeconds(deadline.ms)}: ${last}`);
  }

  try {
    await whileWaiting(
      { what: 'the image, and the start of its container', ms: deadline.ms, signal },
      container.start(interrupt),
    );
    await awaitClear(() => unreadiness(container, recipe));
    for (const command of recipe.setUp ?? []) await outputOf(container, command);
    const described = recipe.describe && firstDut(await outputOf(container, recipe.describe));
    device = deviceOf(published(innerConfig(entry, described), container.reach, (port) => container.outerPort(port)));
    await awaitClear(() => silence(device));
    return { ...device, release };
  } catch (error) {
    await release('failed');
    interrupt?.throwIfAborted();
    const lastLine = container.log.trim().split('\n').at(-1);
    const log = !lastLine
      ? 'It has logged nothing'
      : logPath
        ? `Its log is in ${logPath}`
        : `Its log ends in "${lastLine}"`;
    throw new CannotJudge(
      device.secrets.mask(`the container of ${recipe.image ?? ''} did not come up: ${messageOf(error).trim()}. ${log}`),
    );
  }
}

async function unreadiness(
  container: Container,
  { readyLog, readyCommand }: ContainerRecipe,
): Promise<string | undefined> {
  if (readyLog && !new RegExp(readyLog, 'm').test(container.log)) return 'its log does not match container.readyLog';
  if (readyCommand && (await container.exec(readyCommand)).exitCode !== 0) return 'container.readyCommand fails';
  return undefined;
}

/** A refusal is an answer too, and the run explains it. */
async function silence(device: Device): Promise<string | undefined> {
  const dut = new Dut(device);
  return orRefusal(dut.gnmi.get(CLOCK_LEAF))
    .then(() => undefined, messageOf)
    .finally(() => dut.close());
}

async function outputOf(container: Container, command: string[]): Promise<string> {
  const { exitCode, stdout, output } = await container.exec(command);
  if (exitCode !== 0) throw new CannotJudge(`"${command.join(' ')}" failed in it: ${output.trim()}`);
  return stdout;
}

function firstDut(yaml: string): DutEntry {
  try {
    return Object.values(testbedSchema.parse(parse(yaml, { schema: 'failsafe' })).duts)[0] ?? {};
  } catch {
    // The parser's message would quote the text, and with it perhaps a password.
    throw new CannotJudge('container.describe did not print a testbed');
  }
}
