import { EventEmitter } from 'node:events';
import { state, type StateLeaf } from '../datastore/leaves.js';
import type { Clock } from './clock.js';

export const PRODUCT = { name: 'gnsi-conformance reference router', component: 'chassis0', software: '1.0' };

const BOOT_MS = 150;

/** The power state. Parts drop what is volatile on `down`, and load what was saved on `up`. `off` is for good. */
export class Chassis extends EventEmitter<{ down: []; up: []; off: [] }> {
  isUp = true;
  bootTime: bigint;
  reboots = 0;
  bootMs = BOOT_MS;

  constructor(private readonly clock: Clock) {
    super();
    this.setMaxListeners(0);
    this.bootTime = clock.now();
  }

  reboot(): void {
    if (!this.isUp) return;
    this.isUp = false;
    this.emit('down');
    setTimeout(() => {
      this.bootTime = this.clock.now();
      this.reboots += 1;
      this.isUp = true;
      this.emit('up');
    }, this.bootMs);
  }

  telemetry(): StateLeaf[] {
    const chassis = state(['components', ['component', { name: PRODUCT.component }], 'state'], {
      name: PRODUCT.component,
      type: 'CHASSIS',
      'mfg-name': 'gnsi-conformance',
      'model-name': 'reference router',
    });
    return [
      ...chassis,
      ...state(['system', 'state'], {
        'current-datetime': this.clock.dateTime(),
        'boot-time': this.bootTime,
        'up-time': this.clock.now() - this.bootTime,
        'software-version': PRODUCT.software,
      }),
    ];
  }
}
