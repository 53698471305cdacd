import { SourceMap, type SourceMapping, type SourceMapPayload } from 'node:module';

const COMPILED = /data:text\/javascript;base64,([\w+/=]+)(?::(\d+):(\d+))?/g;
const MAP_MARK = '//# sourceMappingURL=data:application/json;base64,';

const decode = (base64: string): string => Buffer.from(base64, 'base64').toString();

/** Node names a compiled plugin by a URL that holds all its code. This puts the author's file and line in its place. */
export function withSourcePositions(text: string): string {
  return text.replace(COMPILED, (_url, base64: string, line?: string, column?: string) => {
    try {
      const code = decode(base64);
      const payload = JSON.parse(decode(code.slice(code.lastIndexOf(MAP_MARK) + MAP_MARK.length))) as SourceMapPayload;
      const entry: Partial<SourceMapping> = new SourceMap(payload).findEntry(Number(line) - 1, Number(column) - 1);
      if (line && entry.originalLine !== undefined) return `${entry.originalSource}:${entry.originalLine + 1}`;
    } catch {
      // The URL was cut short.
    }
    return 'compiled code';
  });
}
