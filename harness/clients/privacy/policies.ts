// Test policies are built on the operator's, whose rules tell who may do what on the device. Those stay out of a report.
import { isMessage, type Message } from '@bufbuild/protobuf';
import { GetResponseSchema as AuthzGetSchema, RotateAuthzRequestSchema } from '../../../proto/gen/gnsi/authz_pb.js';
import {
  GetResponseSchema as PathzGetSchema,
  RotateRequestSchema as PathzRotateSchema,
  type AuthorizationPolicy,
} from '../../../proto/gen/gnsi/pathz_pb.js';
import type { ClientContext } from '../common/context.js';

/** For one run. A rule or group is the operator's if the device showed its name before the suite had sent it. */
export class PolicyOrigins {
  private readonly origins = new Map<string, 'sent' | 'received'>();

  note(direction: 'sent' | 'received', message: Message): void {
    const [authz, pathz] = [authzIn(message), pathzIn(message)];
    const keys = authz ? authzKeys(authz.policy) : pathz ? [...pathz.rules, ...pathz.groups].map(keyOf) : [];
    for (const key of keys) if (!this.origins.has(key)) this.origins.set(key, direction);
  }

  /** In place. Returns how many parts it took out. */
  withhold(message: Message): number {
    let count = 0;
    const own = <Part>(parts: readonly Part[]): Part[] => {
      const kept = parts.filter((part) => this.origins.get(keyOf(part)) !== 'received');
      count += parts.length - kept.length;
      return kept;
    };
    const [authz, pathz] = [authzIn(message), pathzIn(message)];
    if (pathz) [pathz.rules, pathz.groups] = [own(pathz.rules), own(pathz.groups)];
    if (!authz?.policy) return count;

    const members = membersOf(authz.policy);
    if (!members) {
      if (!this.quotesOperator(authz.policy)) return 0;
      authz.policy = '';
      return 1;
    }
    const kept = members.map(([name, member]) => [name, Array.isArray(member) ? own(member) : own([member])[0]]);
    if (count > 0) authz.policy = JSON.stringify(Object.fromEntries(kept));
    return count;
  }

  /** For a text that is no JSON object, such as a policy that a journey has spoilt on purpose. */
  private quotesOperator(text: string): boolean {
    return [...this.origins].some(([key, origin]) => origin === 'received' && text.includes(key));
  }
}

export function policyOriginsOf({ memory }: Pick<ClientContext, 'memory'>): PolicyOrigins {
  return memory.keep(PolicyOrigins, () => new PolicyOrigins());
}

function authzIn(message: Message): { policy: string } | undefined {
  if (isMessage(message, AuthzGetSchema)) return message;
  const request = isMessage(message, RotateAuthzRequestSchema) ? message.rotateRequest : undefined;
  return request?.case === 'uploadRequest' ? request.value : undefined;
}

function pathzIn(message: Message): AuthorizationPolicy | undefined {
  if (isMessage(message, PathzGetSchema)) return message.policy;
  const request = isMessage(message, PathzRotateSchema) ? message.rotateRequest : undefined;
  return request?.case === 'uploadRequest' ? request.value.policy : undefined;
}

function authzKeys(text: string): string[] {
  return membersOf(text)?.flatMap(([, member]) => [member].flat().map(keyOf)) ?? [text].filter(Boolean);
}

function membersOf(text: string): [string, unknown][] | undefined {
  try {
    const json: unknown = JSON.parse(text);
    // This also throws for one that is nested too deeply to be written again.
    return JSON.stringify(json).startsWith('{') ? Object.entries(json as object) : undefined;
  } catch {
    return undefined;
  }
}

/** Its name, which outlasts a device's own way of writing the rest. */
function keyOf(part: unknown): string {
  const { id, name } = Object(part) as { id?: unknown; name?: unknown };
  return JSON.stringify([id, name].find((label) => typeof label === 'string' && label !== '') ?? part);
}
