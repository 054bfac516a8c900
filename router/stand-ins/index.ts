import { aristaEos } from './arista-eos.js';
import { ciscoIosxr } from './cisco-iosxr.js';
import { juniperEvo } from './juniper-evo.js';
import { nokiaSrlinux } from './nokia-srlinux.js';
import { sonic } from './sonic.js';

export const STAND_INS = [aristaEos, ciscoIosxr, juniperEvo, nokiaSrlinux, sonic];
