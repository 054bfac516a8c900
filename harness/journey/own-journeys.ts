// Journeys that a user has written against the package's API.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod';
import { GNSI_SERVICES } from '../judging/service-rows.js';
import { messageOf, UsageError } from '../support/errors.js';
import { DIST_ROOT, PACKAGE_NAME } from '../support/package.js';
import { ROTATABLES, type Journey, type Outline } from './journey.js';

/** As the package exports them. */
const PROTOS = ['gnmi/gnmi', ...GNSI_SERVICES.map((service) => `gnsi/${service}`)];

const id = z.string().regex(/^\w[\w.-]*$/, 'must be made of letters, digits, "_", "." and "-"');
const journeySchema = z.object({
  id,
  title: z.string(),
  needs: z.array(z.string()),
  changes: z.array(z.string()).optional(),
  rotates: z.array(z.enum(ROTATABLES)).optional(),
  requirements: z
    .array(
      z.object({ id, level: z.enum(['MUST', 'SHOULD', 'MAY', 'OPEN']), statement: z.string(), source: z.string() }),
    )
    .min(1, 'must not be empty'),
  steps: z.function(),
});

/** TypeScript or JavaScript. The message of a UsageError continues the name of the key that gave the path. */
export async function loadOwnJourney(path: string): Promise<Journey> {
  if (!existsSync(path)) throw new UsageError(`names ${path}, which is no file. Correct the path.`);
  const { createJiti } = await import('jiti');
  // The alias lets a file lie in a folder where the package is not installed.
  const alias = {
    ...Object.fromEntries(
      PROTOS.map((name) => [`${PACKAGE_NAME}/proto/${name}`, join(DIST_ROOT, 'proto', 'gen', `${name}_pb.js`)]),
    ),
    [PACKAGE_NAME]: join(DIST_ROOT, 'harness', 'api.js'),
  };
  const exported = await createJiti(import.meta.url, { alias, fsCache: false })
    .import(path, { default: true })
    .catch((error: unknown) => {
      throw new UsageError(`cannot be loaded: ${messageOf(error).replace(/\s+/g, ' ')}`);
    });
  if (typeof (exported as Partial<Journey> | null)?.steps !== 'function')
    throw new UsageError('exports no journey. Write "export default journey(...)".');
  const [issue] = journeySchema.safeParse(exported).error?.issues ?? [];
  if (issue) throw new UsageError(`has a journey with a bad ${issue.path.join('.')}: ${issue.message}.`);
  return exported as Journey;
}

/** An id of this journey or of its requirements that means something else among the others. */
export function takenId(journey: Journey, others: readonly Outline[]): string | undefined {
  if (others.some((other) => other.id.toLowerCase() === journey.id.toLowerCase())) return journey.id;
  const known = [...others, journey].flatMap(({ requirements }) => requirements);
  return journey.requirements.find((row) =>
    known.some((other) => other.id === row.id && (other.level !== row.level || other.statement !== row.statement)),
  )?.id;
}
