// Calls, streams and rotations over gRPC, their refusals, and the calls that harm no device.
export { GrpcConnection, rpcName, type GrpcEndpoint, type Headers } from '../clients/grpc/connection.js';
export {
  answerText,
  isAboutAccess,
  NeverListening,
  orRefusal,
  RpcError,
  statusName,
  Throttled,
} from '../clients/grpc/errors.js';
export {
  ABANDONMENTS,
  endingText,
  finalizeInTime,
  rejectionOf,
  Rotation,
  type Abandonment,
  type AnyRotation,
  type Ending,
  type RotationKind,
} from '../clients/grpc/rotation.js';
export { isBusy, RotationBusy } from '../clients/grpc/rotation-lock.js';
export { SILENT } from '../clients/grpc/stream.js';
export { claimRecord, isClaimed } from '../clients/privacy/records.js';
export {
  CALLS,
  GNSI_PROBES,
  harmless,
  ONE_CALL_PER_SERVICE,
  refusalOfCall,
  statusOfCall,
  type HarmlessCall,
} from '../dut/harmless-calls.js';
