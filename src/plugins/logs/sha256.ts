/** It loads node:crypto on first use, which would otherwise slow every start. */
export function sha256(text: string): Buffer {
  return process.getBuiltinModule('node:crypto').createHash('sha256').update(text).digest();
}
