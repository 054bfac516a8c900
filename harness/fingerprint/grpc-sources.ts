// What gNSI tells of policies and SSL profiles, and the certificates that the management servers present.
import { X509Certificate } from 'node:crypto';
import { toJson, type DescMethod } from '@bufbuild/protobuf';
import { Certz } from '../../proto/gen/gnsi/certz_pb.js';
import { AuthorizationPolicySchema } from '../../proto/gen/gnsi/pathz_pb.js';
import { claims, doubtsOf } from '../clients/common/doubts.js';
import { inOneLine } from '../clients/common/tls-advice.js';
import type { Dut } from '../dut/dut.js';
import { CALLS, refusalOfCall, type HarmlessCall } from '../dut/harmless-calls.js';
import { installedPolicy, pathzPolicyOf, POLICY_SERVICES, type PolicyService } from '../dut/policies.js';
import { addressText } from '../support/address.js';
import { CannotJudge } from '../support/errors.js';
import { digestOf, type Fact, type Source } from './source.js';

export function grpcSources(dut: Dut): Source[] {
  const { gnmi, gnsi } = dut.config.grpc;
  const { lacks } = dut.profile;
  // Side by side, silent RPCs cost one deadline. A login that may be wrong is sent only once.
  const laneOf = (own: string): string => (doubtsOf(dut).has(claims.login(gnsi)) ? 'gnsi' : own);
  const hasGnmi = !dut.gnmi.dialect.lack;
  return [
    ...Object.values(POLICY_SERVICES).flatMap((service) =>
      lacks.includes(service.name) ? [] : policySource(service, laneOf(service.name)),
    ),
    ...(lacks.includes('certz') ? [] : [profileSource(laneOf('certz'))]),
    ...(hasGnmi && gnmi.tls ? [certificateSource(dut, CALLS.gnmiCapabilities, 'gnmi certificate')] : []),
    ...(gnsi.tls && (!hasGnmi || addressText(gnmi) !== addressText(gnsi))
      ? [certificateSource(dut, CALLS.certzList, laneOf('gnsi certificate'))]
      : []),
  ];
}

function policySource(service: PolicyService, lane: string): Source {
  const thing = `${service.name} policy`;
  const kinds = [`${service.name}-policy`] as const;
  return {
    name: thing,
    lane,
    witnesses: kinds,
    async read(dut) {
      await requireRpc(dut, service.rpcs.get);
      const policy = await installedPolicy(dut, service);
      if (!policy) return [];
      const labels = `version "${policy.version}", created on ${policy.createdOn}`;
      const content =
        service.name === 'authz'
          ? authzText(policy.content)
          : orderless(toJson(AuthorizationPolicySchema, pathzPolicyOf(policy)));
      return [{ thing, value: `${labels} ${content}`, shown: `${labels}, ${digestOf(content)}`, kinds }];
    },
  };
}

function authzText(content: string): string {
  try {
    return orderless(JSON.parse(content));
  } catch {
    return content;
  }
}

/** A device may give the same policy in another order each time. Only that of a path's elements has a meaning. */
function orderless(json: unknown, name = ''): string {
  if (typeof json !== 'object' || json === null) return JSON.stringify(json);
  const parts = Array.isArray(json)
    ? json.map((item) => orderless(item))
    : Object.entries(json).map(([member, child]) => `${JSON.stringify(member)}:${orderless(child, member)}`);
  return `(${(name === 'elem' ? parts : parts.sort()).join()})`;
}

function profileSource(lane: string): Source {
  const kinds = ['ssl-profile', 'default-profile'] as const;
  return {
    name: 'SSL profiles',
    lane,
    witnesses: kinds,
    async read(dut) {
      await requireRpc(dut, Certz.method.getProfileList);
      const { sslProfileIds } = await dut.call(Certz.method.getProfileList, {});
      return sslProfileIds.map((name) => ({ thing: 'SSL profile', name, value: '', shown: 'present', kinds }));
    },
  };
}

/** `dut.call` would go on to ask what else the service lacks, which opens Rotate streams. */
async function requireRpc({ services }: Dut, method: DescMethod): Promise<void> {
  if (!(await services.has(method))) throw new CannotJudge(`the device answers ${method.name} with UNIMPLEMENTED`);
}

function certificateSource({ config }: Dut, call: HarmlessCall, lane: string): Source {
  const thing = `the certificate at ${addressText(config.grpc[call.service])}`;
  const kinds = ['management-tls', 'default-profile'] as const;
  const factOf = (der: Buffer): Fact => {
    const { subject, fingerprint256 } = new X509Certificate(der);
    const value = `${inOneLine(subject)}, SHA-256 ${fingerprint256}`;
    return { thing, value, shown: value, kinds, isAnonymous: true };
  };
  return {
    name: thing,
    lane,
    witnesses: ['management-tls'],
    async read(dut) {
      const connection = dut.connection(call.service);
      // One that is not trusted has been seen all the same, and nothing was sent to it.
      await refusalOfCall(dut, connection, call).catch((error: unknown) => {
        if (!connection.serverCertificate) throw error;
      });
      return connection.serverCertificate ? [factOf(connection.serverCertificate)] : [];
    },
  };
}
