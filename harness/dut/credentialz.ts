import type { MessageInitShape } from '@bufbuild/protobuf';
import {
  AuthenticationType,
  AuthorizedPrincipalCheckRequest_Tool as Tool,
  Credentialz,
  type RotateAccountCredentialsRequestSchema,
  type RotateAccountCredentialsResponseSchema,
  type RotateHostParametersRequestSchema,
  type RotateHostParametersResponseSchema,
} from '../../proto/gen/gnsi/credentialz_pb.js';
import { answerText, orRefusal, RpcError } from '../clients/grpc/errors.js';
import type { Rotation, RotationKind } from '../clients/grpc/rotation.js';
import { orSkip } from '../judging/acceptance.js';
import { restingOn } from '../judging/unmet.js';
import { NotTried, Skip } from '../support/errors.js';
import type { Dut } from './dut.js';
import { TEST_NAMES } from './test-names.js';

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

export function uniqueVersion(): string {
  return TEST_NAMES.version.next();
}

/** As set-up, where a refusal is an error and no verdict. */
export async function setPassword(dut: Dut, account: string, plaintext: string): Promise<void> {
  const entry = {
    account,
    password: { value: { case: 'plaintext' as const, value: plaintext } },
    version: uniqueVersion(),
    createdOn: BigInt(Math.floor(Date.now() / 1000)),
  };
  const request: AccountRequest = { request: { case: 'password', value: { accounts: [entry] } } };
  const begun = await orSkip(orRefusal(dut.rotate(ACCOUNT_ROTATION, request)));
  const cure = 'See profile.accounts for other ways';
  if (begun instanceof NotTried)
    throw new NotTried(
      `a test account needs credentialz for its password, but ${begun.message}. ${cure}`,
      begun.restsOn,
    );
  if (begun instanceof Skip) throw begun;
  if (begun instanceof RpcError)
    throw restingOn(
      'credentialz.password.ssh-login',
      `the password of a test account was ${answerText(begun)}. ${cure}`,
    );
  // How the stream ends after finalize is not defined; the first login shows whether the password holds.
  await begun.rotation.finalize();
}

const METHOD_TYPES: Record<string, AuthenticationType> = {
  publickey: AuthenticationType.PUBKEY,
  password: AuthenticationType.PASSWORD,
  'keyboard-interactive': AuthenticationType.KBDINTERACTIVE,
};

/** Those that credentialz has a name for, in a fixed order. */
export function knownMethods(methods: readonly string[]): string[] {
  return Object.keys(METHOD_TYPES).filter((name) => methods.includes(name));
}

/** Takes the names that SSH gives the methods, and leaves out those that credentialz does not know. */
export function methodsRequest(methods: readonly string[]): HostRequest {
  const authenticationTypes = knownMethods(methods).flatMap((name) => METHOD_TYPES[name] ?? []);
  return { request: { case: 'authenticationAllowed', value: { authenticationTypes } } };
}

export function toolRequest(usesHiba: boolean): HostRequest {
  return {
    request: { case: 'authorizedPrincipalCheck', value: { tool: usesHiba ? Tool.HIBA_DEFAULT : Tool.UNSPECIFIED } },
  };
}
