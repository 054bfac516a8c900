import * as z from 'zod';
import { GrpcConnection } from '../clients/grpc/connection.js';
import type { Dut } from '../dut/dut.js';
import { CALLS, statusOfCall } from '../dut/harmless-calls.js';
import { digestOf, isTestCertificate, presentedCertificate } from '../dut/management-tls.js';
import { TEST_NAMES } from '../dut/test-names.js';
import { stepSchema } from '../platforms/schema.js';
import { CannotJudge, ConnectionError, Skip, Superseded } from '../support/errors.js';
import { performStep } from './config-steps.js';
import { carryOut, type Undo } from './undo.js';

/** Takes test certificates off the management server. Its steps go over SSH, so they work whatever that server serves. */
export const managementTlsStepSchema = z.object({
  do: z.literal('management-tls'),
  /** Empty where only the device's own rollback can do that, which is then read back. */
  restore: z.array(stepSchema),
  /** The SHA-256 digest of the certificate that the server had. */
  certificate: z.string(),
  /** Taken once that certificate is back. */
  discard: z.array(stepSchema).optional(),
  /** The server's gNMI path, if that is known. */
  server: z.string().optional(),
});

export type ManagementTlsStep = z.output<typeof managementTlsStepSchema>;

/** The digest of what the gNSI server presents, provided that it answers a client with the testbed's own TLS settings. */
export async function managementCertificate(dut: Dut): Promise<string> {
  const connection = new GrpcConnection(dut.config.grpc.gnsi, dut);
  try {
    await statusOfCall(dut, connection, CALLS.gnmiCapabilities);
    return digestOf(connection.serverCertificate);
  } finally {
    connection.close();
  }
}

/** The id of the SSL profile that the server at this path uses. */
export async function boundProfile({ gnmi }: Pick<Dut, 'gnmi'>, server: string): Promise<string | undefined> {
  const leaf = async (path: string): Promise<string | undefined> => (await gnmi.leaf(`${server}/${path}`)).value;
  return (await leaf('config/certificate-id')) ?? (await leaf('state/ssl-profile-id'));
}

/** The copy is kept for as long as it may be needed, and no longer. */
export async function restoreManagementTls(dut: Dut, step: ManagementTlsStep): Promise<void> {
  const superseded = await carryOut(dut, restoring(dut, step)).catch((error: unknown) => {
    if (error instanceof Superseded) return error;
    throw error;
  });
  for (const command of step.discard ?? []) await carryOut(dut, { act: () => performStep(dut, command) });
  if (superseded) throw superseded;
}

function restoring(dut: Dut, step: ManagementTlsStep): Undo {
  let hasActed = false;
  const look = (): Promise<string | undefined> =>
    signOfTests(dut, step).catch((error: unknown) => {
      // What shows after the way back is its doing.
      if (error instanceof Superseded && hasActed) return 'the management server presents another certificate';
      throw error;
    });
  return {
    look,
    // Test CRLs, for one, show to no client.
    trust: 'after acting',
    async act() {
      const sign = await look();
      hasActed = step.restore.length > 0;
      for (const command of step.restore) await performStep(dut, command);
      if (sign && step.restore.length === 0)
        throw new CannotJudge(`${sign}. The suite has no way to bring back what it had`);
    },
  };
}

async function signOfTests(dut: Dut, { certificate, server }: ManagementTlsStep): Promise<string | undefined> {
  const presented = await presentedCertificate(dut);
  if (presented && isTestCertificate(presented)) return 'the management server presents a test certificate';
  const replaced = new Superseded('somebody else has given the management server another certificate since');
  const found = await managementCertificate(dut).catch((error: unknown) => {
    if (error instanceof ConnectionError) return error;
    throw error;
  });
  if (found instanceof ConnectionError) {
    // Amid a journey, a certificate that nobody trusts is rather the device's stopgap for a test profile.
    if (presented && digestOf(presented) !== certificate && !dut.testTls.isOnManagement) throw replaced;
    return `the management server does not serve the testbed's client: ${found.message}`;
  }
  if (server !== undefined && (await usesTestProfile(dut, server))) return 'the management server uses a test profile';
  if (found !== certificate) throw replaced;
  return undefined;
}

async function usesTestProfile({ gnmi }: Dut, server: string): Promise<boolean> {
  const id = await boundProfile({ gnmi: gnmi.aside() }, server).catch((error: unknown) => {
    // A test policy may be in force, since this undo comes first.
    if (error instanceof Skip || error instanceof CannotJudge) return undefined;
    throw error;
  });
  return TEST_NAMES.sslProfile.matches(id ?? '');
}
