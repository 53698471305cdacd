// V8 has read a worker's flags by now. Until they are set back, Node cannot use its own compiled code, and each of its
// modules takes several times as long to load. So this is imported before all else.
import { setFlagsFromString } from 'node:v8';

for (const flag of ['--max-old-space-size=0', '--max-semi-space-size=0', '--stack-size=984']) setFlagsFromString(flag);
