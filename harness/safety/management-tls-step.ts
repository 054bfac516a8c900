import { createHash } from 'node:crypto';
import { z } from 'zod';
import { GrpcConnection } from '../clients/grpc/connection.js';
import type { Dut } from '../dut/dut.js';
import { CALLS, statusOfCall } from '../dut/harmless-calls.js';
import { stepSchema, type ConfigStep } from '../platforms/schema.js';
import { CannotJudge, ConnectionError } from '../support/errors.js';

/** Takes test certificates off the management server. Its steps go over SSH, so they work whatever that server serves. */
export const managementTlsStepSchema = z.object({
  do: z.literal('management-tls'),
  restore: z.array(stepSchema),
  /** The SHA-256 digest of the certificate that the server had. */
  certificate: z.string(),
  /** Taken once that certificate is back. */
  discard: z.array(stepSchema).optional(),
});

export type ManagementTlsStep = z.output<typeof managementTlsStepSchema>;

/** The digest of what the gNSI server presents, provided that it answers a client with the testbed's own TLS settings. */
export async function managementCertificate(dut: Dut): Promise<string> {
  const connection = new GrpcConnection(dut.config.grpc.gnsi, dut);
  try {
    await statusOfCall(dut, connection, CALLS.gnmiCapabilities);
    return createHash('sha256')
      .update(connection.serverCertificate ?? '')
      .digest('hex');
  } finally {
    connection.close();
  }
}

export async function restoreManagementTls(
  dut: Dut,
  { restore, certificate, discard = [] }: ManagementTlsStep,
  perform: (step: ConfigStep) => Promise<void>,
): Promise<void> {
  for (const step of restore) await perform(step);
  const look = (): Promise<string | ConnectionError> =>
    managementCertificate(dut).catch((error: unknown) => {
      if (error instanceof ConnectionError) return error;
      throw error;
    });
  const found = await dut.eventually(look, (digest) => digest === certificate);
  if (found !== certificate) {
    const sign = found instanceof ConnectionError ? found.message : 'it presents another certificate';
    throw new CannotJudge(`the management server is not as it was after profile.certz.management.restore: ${sign}`);
  }
  for (const step of discard) await perform(step);
}
