// The last step of the build.
import { writeFileSync } from 'node:fs';
import { allJourneys, OUTLINES_FILE } from './catalog.js';

writeFileSync(OUTLINES_FILE, JSON.stringify(await allJourneys()));
