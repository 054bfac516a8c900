import { randomBytes } from 'node:crypto';
import type { MessageInitShape } from '@bufbuild/protobuf';
import { status } from '@grpc/grpc-js';
import {
  AuthenticationType,
  AuthorizedPrincipalCheckRequest_Tool as Tool,
  Credentialz,
  type RotateAccountCredentialsRequestSchema,
  type RotateAccountCredentialsResponseSchema,
  type RotateHostParametersRequestSchema,
  type RotateHostParametersResponseSchema,
} from '../../proto/gen/gnsi/credentialz_pb.js';
import { orRefusal, RpcError } from '../clients/grpc/errors.js';
import type { Rotation, RotationKind } from '../clients/grpc/rotation.js';
import { CannotJudge, NotApplicable } from '../support/errors.js';
import type { Dut } from './dut.js';

export type AccountRequest = MessageInitShape<typeof RotateAccountCredentialsRequestSchema>;
export type HostRequest = MessageInitShape<typeof RotateHostParametersRequestSchema>;

export type AccountRotation = Rotation<
  typeof RotateAccountCredentialsRequestSchema,
  typeof RotateAccountCredentialsResponseSchema
>;
export type HostRotation = Rotation<
  typeof RotateHostParametersRequestSchema,
  typeof RotateHostParametersResponseSchema
>;

const finalize = { request: { case: 'finalize', value: {} } } as const;

export const ACCOUNT_ROTATION: RotationKind<
  typeof RotateAccountCredentialsRequestSchema,
  typeof RotateAccountCredentialsResponseSchema
> = {
  method: Credentialz.method.rotateAccountCredentials,
  finalize,
};

export const HOST_ROTATION: RotationKind<
  typeof RotateHostParametersRequestSchema,
  typeof RotateHostParametersResponseSchema
> = {
  method: Credentialz.method.rotateHostParameters,
  finalize,
};

/** Versions outlive a run, so a fixed one would be refused the second time. */
export function uniqueVersion(): string {
  return `gnsi-conformance-${randomBytes(6).toString('hex')}`;
}

/** As set-up, where a refusal is an error and no verdict. */
export async function setPassword(dut: Dut, account: string, plaintext: string): Promise<void> {
  const entry = {
    account,
    password: { value: { case: 'plaintext' as const, value: plaintext } },
    version: uniqueVersion(),
    createdOn: BigInt(Math.floor(Date.now() / 1000)),
  };
  const begun = await orRefusal(
    dut.rotate(ACCOUNT_ROTATION, { request: { case: 'password', value: { accounts: [entry] } } }),
  );
  if (begun instanceof RpcError && begun.code === status.UNIMPLEMENTED)
    throw new NotApplicable('a test account needs credentialz for its password. See profile.accounts for other ways');
  if (begun instanceof RpcError) {
    throw new CannotJudge(
      `the password of a test account could not be set: ${begun.message} See profile.accounts for other ways`,
    );
  }
  // How the stream ends after finalize is not defined; the first login shows whether the password holds.
  await begun.rotation.finalize();
}

const METHOD_TYPES: Record<string, AuthenticationType> = {
  publickey: AuthenticationType.PUBKEY,
  password: AuthenticationType.PASSWORD,
  'keyboard-interactive': AuthenticationType.KBDINTERACTIVE,
};

/** Takes the names that SSH gives the methods, and leaves out those that credentialz does not know. */
export function methodsRequest(methods: readonly string[]): HostRequest {
  const authenticationTypes = Object.entries(METHOD_TYPES).flatMap(([name, type]) =>
    methods.includes(name) ? type : [],
  );
  return { request: { case: 'authenticationAllowed', value: { authenticationTypes } } };
}

export function toolRequest(usesHiba: boolean): HostRequest {
  return {
    request: { case: 'authorizedPrincipalCheck', value: { tool: usesHiba ? Tool.HIBA_DEFAULT : Tool.UNSPECIFIED } },
  };
}
