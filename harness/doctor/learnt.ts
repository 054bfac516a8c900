// The settings that the device has shown, in the shape that a DUT has in a testbed.
import { GetRequest_DataType as DataType, Encoding } from '../../proto/gen/gnmi/gnmi_pb.js';
import { learntPromptOf } from '../clients/terminal/learnt-prompt.js';
import type { Dut } from '../dut/dut.js';
import { note, type Diagnosis } from './diagnosis.js';

export interface LearntSettings {
  addressTranslation?: boolean;
  grpc?: { target: string };
  profile?: Partial<Record<'cli' | 'gnmi' | 'limits', Record<string, string | number>>>;
}

/** What took an examination of its own. */
export interface Findings {
  target?: string | undefined;
  addressTranslation?: boolean | undefined;
  rpcsPerMinute?: number | undefined;
}

export function learntSettings(dut: Dut, { target, addressTranslation, rpcsPerMinute }: Findings): LearntSettings {
  const { config, restraint } = dut;
  const { state, config: ofConfig } = dut.gnmi.dialect.ways;
  const [get, subscribe] = [
    [ofConfig.Get, state.Get],
    [state.Subscribe, ofConfig.Subscribe],
  ].map((ways) => ways.find(({ isProven }) => isProven));
  const settings = {
    addressTranslation,
    grpc: { target },
    profile: {
      cli: { prompt: learntPromptOf(dut).pattern },
      gnmi: {
        configType: ofConfig.Get.isProven ? DataType[ofConfig.Get.type] : undefined,
        stateType: state.Get.isProven ? DataType[state.Get.type] : undefined,
        getEncoding: get && Encoding[get.encoding],
        subscribeEncoding: subscribe && Encoding[subscribe.encoding],
      },
      limits: {
        rpcsPerMinute,
        sshConnectionsPerMinute: restraint.pace('ssh', config.ssh).learntPerMinute,
        grpcConnectionsPerMinute: restraint.pace('grpc', config.grpc.gnsi).learntPerMinute,
        failedLoginsPerMinute: restraint.budget('ssh', config.ssh).learntPerMinute,
      },
    },
  };
  return withoutBlanks(settings) ?? {};
}

function withoutBlanks(section: object): object | undefined {
  const entries = Object.entries(section)
    .map(([key, value]: [string, unknown]) => [key, value instanceof Object ? withoutBlanks(value) : value])
    .filter(([, value]) => value !== undefined);
  return entries.length > 0 ? (Object.fromEntries(entries) as object) : undefined;
}

export function examineLimits(dut: Dut): Diagnosis[] {
  const {
    sshConnectionsPerMinute: ssh,
    grpcConnectionsPerMinute: grpc,
    failedLoginsPerMinute: failed,
  } = learntSettings(dut, {}).profile?.limits ?? {};
  const notes = [
    ssh !== undefined &&
      note('limits', `keep new SSH connections to about ${ssh} a minute, so a run takes longer`, 'limits'),
    grpc !== undefined &&
      note('limits', `keep new gRPC connections to about ${grpc} a minute, so a run takes longer`, 'limits'),
    failed !== undefined &&
      note(
        'limits',
        `keep failed logins to ${failed} a minute, or the SSH server would ban this machine. If it is exempt, set profile.limits.failedLoginsPerMinute to false`,
      ),
  ];
  return notes.filter((diagnosis) => diagnosis !== false);
}
