import { testbedText } from '../import/common/importer.js';
import { Notes } from '../import/common/notes.js';
import { importPath, importText } from '../import/formats.js';
import { PLATFORM_NAMES } from '../platforms/built-in/index.js';
import { UsageError } from '../support/errors.js';
import { suggestion } from '../support/suggest.js';
import { printable } from '../support/text.js';
import { typedText } from '../testbed/characters.js';
import { MAX_FILE_BYTES } from '../testbed/source.js';
import { print, warn } from './output.js';

const STANDARD_INPUT = '<stdin>';

export async function importCommand(path: string, flags: { platform?: string }): Promise<number> {
  const platform = PLATFORM_NAMES.find((name) => name === flags.platform?.toLowerCase());
  if (flags.platform !== undefined && !platform)
    throw new UsageError(`"${flags.platform}" is not a platform. ${suggestion(flags.platform, PLATFORM_NAMES)}`);
  const job = { platform, notes: new Notes() };
  try {
    const duts = path === '-' ? importText(STANDARD_INPUT, await readStandardInput(), job) : importPath(path, job);
    for (const line of job.notes.lines()) warn(printable(line));
    print(testbedText(duts).trimEnd());
    return 0;
  } catch (error) {
    // They may say what led to it.
    for (const line of job.notes.warnings) warn(printable(line));
    throw error;
  }
}

async function readStandardInput(): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > MAX_FILE_BYTES)
      throw new UsageError(`cannot read ${STANDARD_INPUT}: it is larger than ${MAX_FILE_BYTES / 2 ** 20} MiB`);
    chunks.push(chunk);
  }
  return typedText(STANDARD_INPUT, Buffer.concat(chunks));
}
