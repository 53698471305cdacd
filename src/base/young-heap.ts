import { setFlagsFromString } from 'node:v8';

/**
 * Keeps V8's heap for new objects at its present size, until the function that this returns is called.
 * Whenever objects stay alive, as loaded code and state do, V8 would double it: by 10 MB and more, for good.
 */
export function holdYoungHeap(): () => void {
  setFlagsFromString('--semi-space-growth-factor=1');
  return () => setFlagsFromString('--semi-space-growth-factor=2');
}
