import { connect } from 'node:net';
import { pipeline } from 'node:stream';
import { System } from '../../proto/gen/gnoi/system_pb.js';
import type { Router } from '../assembly/router.js';
import { withoutRpcs } from '../seams/calls.js';
import { editLeaves } from '../seams/telemetry.js';
import { editTestbed, wrap, type Modification } from '../seams/wrap.js';
import { NANOS_PER_SECOND } from '../system/clock.js';
import { Port } from '../system/port.js';
import type { Variation } from './variation.js';

const SKEW = 600n * NANOS_PER_SECOND;
/** Long enough to be seen by a client on a busy machine. */
const OUTAGE_MS = 1000;
const ZONE = { text: '+05:30', offsetMs: 5.5 * 3_600_000 };

function skewedBy(offset: bigint): Modification {
  return ({ clock, chassis }) => {
    wrap(clock, 'now', (now) => now() + offset);
    chassis.bootTime += offset;
  };
}

export const ENVIRONMENT_VARIATIONS: Variation[] = [
  {
    name: 'clock-skew',
    description: 'The clock is ten minutes behind',
    journeys: [
      'acctz-1.1',
      'acctz-3.1',
      'acctz-4.1',
      'acctz-7.1',
      'credentialz-2',
      'credentialz-x6',
      'certz-x12',
      'certz-x17',
      'credentialz-x21',
    ],
    apply: skewedBy(-SKEW),
  },
  {
    name: 'clock-skew:ahead',
    description: 'The clock is ten minutes ahead',
    journeys: ['acctz-1.1', 'acctz-3.1', 'acctz-4.1', 'acctz-x1'],
    apply: skewedBy(SKEW),
  },
  {
    name: 'coarse-clock',
    description: 'current-datetime has whole seconds, lags by up to a second more, and is in local time',
    journeys: ['acctz-1.1', 'acctz-2.1', 'acctz-3.1', 'acctz-x1', 'acctz-x5', 'acctz-x8'],
    apply: ({ clock }) =>
      wrap(clock, 'dateTime', (dateTime) => {
        const local = new Date(Date.parse(dateTime()) - 999 + ZONE.offsetMs);
        return local.toISOString().replace(/\..*/, ZONE.text);
      }),
  },
  {
    name: 'no-clock',
    description: 'Neither gNMI nor gNOI tells the time',
    journeys: ['acctz-2.1', 'acctz-3.1', 'certz-x6', 'certz-x16', 'keychain-4', 'credentialz-x6'],
    concedes: { 'acctz.record.timely': 'skip' },
    excludes: ['*'],
    apply(router) {
      editLeaves(/current-datetime$/, () => undefined)(router);
      withoutRpcs(System.method.time)(router);
    },
  },
  {
    name: 'no-boot-time',
    description: 'No leaf tells when the router booted, so a reboot shows only as an outage',
    journeys: ['acctz-4.1', 'authz-4'],
    excludes: ['*'],
    apply(router) {
      editLeaves(/(boot|up)-time$/, () => undefined)(router);
      router.chassis.bootMs = OUTAGE_MS;
    },
  },
  {
    name: 'translated-address',
    description: 'The router is reached through port forwards',
    isHabit: true,
    journeys: [
      'acctz-1.1',
      'acctz-3.1',
      'acctz-7.1',
      'acctz-8.1',
      'acctz-9.1',
      'acctz-x1',
      'credentialz-x6',
      'credentialz-x22',
      'acctz-x10',
      'acctz-x11',
    ],
    concedes: {
      'acctz.session.local-address': 'skip',
      'acctz.session.local-port': 'skip',
      'acctz.session.remote-address': 'skip',
      'acctz.session.remote-port': 'skip',
    },
    apply: (router) =>
      editTestbed(router, async (dut) => {
        dut.addressTranslation = true;
        delete dut.secondHost;
        for (const service of [dut.grpc, dut.ssh, dut.https, dut.netconf])
          service.port = await forward(router, dut.host, service.port);
      }),
  },
];

async function forward({ chassis }: Router, host: string, port: number): Promise<number> {
  const outside = new Port(chassis, (client) => {
    const inside = connect({ host, port, noDelay: true });
    pipeline(client, inside, client, () => inside.destroy());
  });
  await outside.listen(host, 0);
  return outside.number;
}
