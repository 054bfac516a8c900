// The gRPC authorization policy of proposal A43.
import * as z from 'zod';
import { invalid } from '../basics/status-error.js';

const FORBIDDEN_HEADERS =
  /^(:|grpc-|(host|connection|keep-alive|proxy-authenticate|proxy-authorization|te|trailer|transfer-encoding|upgrade)$)/i;

/** Go writes null for an empty list, and grpc-go reads null as absent. */
function optional<Member extends z.ZodType>(member: Member): z.ZodOptional<z.ZodType<z.output<Member> | undefined>> {
  return member
    .nullable()
    .transform((value) => value ?? undefined)
    .optional();
}

const patterns = z.array(z.string());
const header = z.strictObject({
  key: z
    .string()
    .min(1)
    .refine((key) => !FORBIDDEN_HEADERS.test(key), 'rules cannot use this header'),
  values: patterns.min(1),
});
const rule = z.strictObject({
  name: z.string().min(1),
  source: optional(z.strictObject({ principals: optional(patterns) })),
  request: optional(z.strictObject({ paths: optional(patterns), headers: optional(z.array(header)) })),
});
const rules = z
  .array(rule)
  .refine((list) => new Set(list.map(({ name }) => name)).size === list.length, 'rule names must be unique');
const auditLogger = z
  .strictObject({ name: z.string().min(1), config: optional(z.looseObject({})), is_optional: optional(z.boolean()) })
  .refine((logger) => logger.name === 'stdout_logger' || logger.is_optional, 'only stdout_logger can be required');
/** Of proposal A59. They are checked and have no effect: acctz records every decision anyway. */
const auditOptions = z.strictObject({
  audit_condition: optional(z.enum(['', 'NONE', 'ON_DENY', 'ON_ALLOW', 'ON_DENY_AND_ALLOW'])),
  audit_loggers: optional(z.array(auditLogger)),
});
const policySchema = z.strictObject({
  name: z.string().min(1),
  allow_rules: rules,
  deny_rules: optional(rules),
  audit_logging_options: optional(auditOptions),
});

export type AuthzRule = z.output<typeof rule>;
export type AuthzPolicy = z.output<typeof policySchema>;

export interface Attempt {
  /** Every name of the caller. */
  principals: readonly string[];
  path: string;
  /** A repeated header is one value, joined by commas. */
  header(key: string): string | undefined;
}

export function parsePolicy(text: string): AuthzPolicy {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw invalid('the policy is not JSON');
  }
  const { data, error } = policySchema.safeParse(json);
  if (error)
    throw invalid(
      `the policy is invalid at "${error.issues[0]?.path.join('.') ?? ''}": ${error.issues[0]?.message ?? ''}`,
    );
  return data;
}

export class AuthzEngine {
  permits(policy: AuthzPolicy, attempt: Attempt): boolean {
    const matches = (candidate: AuthzRule): boolean => this.matches(candidate, attempt);
    return !policy.deny_rules?.some(matches) && policy.allow_rules.some(matches);
  }

  matches({ source, request }: AuthzRule, attempt: Attempt): boolean {
    const fitsAny = (wanted: readonly string[] = [], values: readonly string[]): boolean =>
      wanted.length === 0 || wanted.some((pattern) => values.some((value) => this.fits(pattern, value)));
    return (
      fitsAny(source?.principals, attempt.principals) &&
      fitsAny(request?.paths, [attempt.path]) &&
      (request?.headers ?? []).every(({ key, values }) =>
        fitsAny(values, [attempt.header(key.toLowerCase()) ?? []].flat()),
      )
    );
  }

  fits(pattern: string, value: string): boolean {
    if (pattern === '*') return value !== '';
    if (pattern.endsWith('*')) return value.startsWith(pattern.slice(0, -1));
    return pattern.startsWith('*') ? value.endsWith(pattern.slice(1)) : value === pattern;
  }
}
