import {
  CommandService_CmdServiceType as CmdServiceType,
  GrpcService_GrpcServiceType as GrpcServiceType,
  SessionInfo_SessionStatus as SessionStatus,
  type RecordResponse,
} from '../../proto/gen/gnsi/acctz_pb.js';
import { state, type StateLeaf } from '../datastore/leaves.js';
import type { Steps } from '../datastore/path.js';
import { serverSteps } from '../openconfig/system.js';
import type { Chassis } from '../system/chassis.js';

const SERVER_LEAVES = ['record-requests', 'record-responses', 'history-istruncated'] as const;

/** The counters of openconfig-gnsi-acctz. */
export class AcctzCounters {
  private readonly sources = new Map<string, bigint>();
  private readonly servers = new Map<string, bigint>();

  constructor(chassis: Chassis) {
    chassis.on('up', () => [this.sources, this.servers].forEach((counts) => counts.clear()));
  }

  countRecord({ sessionInfo, serviceRequest }: RecordResponse): void {
    const status = sessionInfo?.status;
    if (status === SessionStatus.LOGIN || status === SessionStatus.LOGOUT)
      raise(this.sources, `SESSION_SERVICE ${SessionStatus[status]}`);
    else if (serviceRequest.case === 'cmdService')
      raise(this.sources, `CMD_SERVICE ${CmdServiceType[serviceRequest.value.serviceType]}`);
    else if (serviceRequest.case === 'grpcService')
      raise(this.sources, `GRPC_SERVICE ${GrpcServiceType[serviceRequest.value.serviceType]}`);
  }

  count(server: string, leaf: (typeof SERVER_LEAVES)[number]): void {
    raise(this.servers, `${server} ${leaf}`);
  }

  telemetry(servers: readonly string[]): StateLeaf[] {
    const ofSources = [...this.sources].flatMap(([source, records]) => {
      const [service = '', type = ''] = source.split(' ');
      const parent: Steps = [
        'system',
        'aaa',
        'accounting',
        'acctz',
        'source-records',
        ['source-record', { service, type }],
        'state',
      ];
      return [...state(parent, { service, type }), ...state([...parent, 'counters'], { records })];
    });
    const ofServers = servers.flatMap((server) =>
      state(
        [...serverSteps(server), 'acctz', 'state', 'counters'],
        Object.fromEntries(SERVER_LEAVES.map((leaf) => [leaf, this.servers.get(`${server} ${leaf}`) ?? 0n])),
      ),
    );
    return [...ofSources, ...ofServers];
  }
}

function raise(counts: Map<string, bigint>, key: string): void {
  counts.set(key, (counts.get(key) ?? 0n) + 1n);
}
