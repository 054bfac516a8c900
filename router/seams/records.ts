import type { CommandService, GrpcService, RecordResponse, SessionInfo } from '../../proto/gen/gnsi/acctz_pb.js';
import { toNanos, toTimestamp } from '../acctz/history.js';
import { wrap, type Modification } from './wrap.js';

/** Changes each accounting record before it is stored. */
function editRecords(edit: (record: RecordResponse) => void): Modification {
  return ({ accountant }) =>
    wrap(accountant, 'publish', (publish, record) => {
      edit(record);
      publish(record);
    });
}

export function dropRecords(isDropped: (record: RecordResponse) => boolean): Modification {
  return ({ accountant }) =>
    wrap(accountant, 'publish', (publish, record) => {
      if (!isDropped(record)) publish(record);
    });
}

/** The command of a record, unless it is about a login, a logout or an RPC. */
export function commandOf({ serviceRequest }: RecordResponse): CommandService | undefined {
  if (serviceRequest.case !== 'cmdService') return undefined;
  const { cmd, cmdArgs } = serviceRequest.value;
  return cmd !== '' || cmdArgs.length > 0 ? serviceRequest.value : undefined;
}

export function editSessions(edit: (session: SessionInfo, record: RecordResponse) => unknown): Modification {
  return editRecords((record) => {
    if (record.sessionInfo) edit(record.sessionInfo, record);
  });
}

export function editCommands(edit: (command: CommandService, session: SessionInfo) => unknown): Modification {
  return editSessions((session, record) => {
    const command = commandOf(record);
    if (command) edit(command, session);
  });
}

export function editStamps(edit: (nanos: bigint, record: RecordResponse) => bigint): Modification {
  return editRecords((record) => (record.timestamp = toTimestamp(edit(toNanos(record.timestamp), record))));
}

/** The call of a record, unless it is about a login, a logout or a refused request. */
export function rpcOf({ serviceRequest }: RecordResponse): GrpcService | undefined {
  return serviceRequest.case === 'grpcService' && serviceRequest.value.rpcName !== ''
    ? serviceRequest.value
    : undefined;
}

export function editRpcs(edit: (rpc: GrpcService, session: SessionInfo) => unknown): Modification {
  return editSessions((session, record) => {
    const rpc = rpcOf(record);
    if (rpc) edit(rpc, session);
  });
}
