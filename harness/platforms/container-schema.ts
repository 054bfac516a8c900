import * as z from 'zod';
import { flag, listOf, pattern, port, section, text } from '../support/schema-fields.js';

const commandLine = listOf(z.string()).min(1, 'must not be empty.');

const file = section({
  source: text.optional().describe('A file, relative to the testbed.'),
  content: z.string().optional(),
  target: text.regex(/^\//, 'must be an absolute path in the container.'),
  executable: flag.optional(),
}).refine(
  ({ source, content }) => (source === undefined) !== (content === undefined),
  'needs either source or content.',
);

export const containerSchema = section({
  image: text,
  command: commandLine,
  user: text,
  environment: z.record(text, z.string(), { error: 'must be a mapping from a name to its value.' }),
  files: listOf(file).describe('Copied in before the start.'),
  privileged: flag,
  ports: listOf(port).describe('Published beside those that the testbed and the profile name.'),
  readyCommand: commandLine.describe('Succeeds in the container once it can be set up.'),
  readyLog: pattern.describe('Matches its log once it can be set up.'),
  setUp: listOf(commandLine).describe('Run in the container, in order, when it is ready.'),
  liftsLimits: flag.describe('true if the set-up makes profile.limits unnecessary.'),
  login: section({ username: text, password: text }).describe("The image's own, for a testbed that names none."),
  describe: commandLine.describe('Prints a testbed, for an image that makes its credentials when it starts.'),
}).partial();

export type ContainerRecipe = z.output<typeof containerSchema>;
