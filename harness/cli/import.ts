import { stringify } from 'yaml';
import { importBinding } from '../ondatra/binding.js';
import { TextFormatError } from '../ondatra/text-format.js';
import { PLATFORM_NAMES } from '../platforms/index.js';
import { printable } from '../report/text.js';
import { UsageError } from '../support/errors.js';
import { readText } from '../support/files.js';
import { suggestion } from '../support/suggest.js';
import { print, warn } from './output.js';

const MAX_FILE_BYTES = 4 * 2 ** 20;

export function importCommand(path: string, flags: { platform?: string }): number {
  const platform = PLATFORM_NAMES.find((name) => name === flags.platform?.toLowerCase());
  if (flags.platform !== undefined && !platform)
    throw new UsageError(`"${flags.platform}" is not a platform. ${suggestion(flags.platform, PLATFORM_NAMES)}`);
  try {
    const { duts, variables, warnings } = importBinding(
      readText(path, MAX_FILE_BYTES).replace(/\r\n?/g, '\n'),
      platform,
    );
    for (const { line, text } of warnings) warn(printable(`${path}:${line}: warning: ${text}.`));
    for (const { name, line } of variables) warn(printable(`${path}:${line}: export this password as ${name}.`));
    print(stringify({ version: 1, duts }, { lineWidth: 0, aliasDuplicateObjects: false }).trimEnd());
    return 0;
  } catch (error) {
    if (error instanceof TextFormatError) throw new UsageError(`${path}:${error.line}: ${error.message}.`);
    throw error;
  }
}
