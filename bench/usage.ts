// Preloaded into a measured process. A router that it starts is another process, and does not count.
import { writeFileSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';

const path = process.env.BENCH_USAGE_FILE;
if (isMainThread && path) process.on('exit', () => writeFileSync(path, JSON.stringify(process.resourceUsage())));
