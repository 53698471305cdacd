// A call into C, after `npm install koffi`. It is isolated, so a crash in C ends only a worker.
import { arg, command, definePlugin } from 'eggnog-bot';

const LIBRARIES: Record<string, string> = { darwin: 'libSystem.B.dylib', win32: 'msvcrt.dll' };

export default definePlugin({
  name: 'toupper',
  summary: "Calls the C library's toupper",
  commands: {
    toupper: command({
      summary: 'Put ASCII letters in upper case, the C way',
      args: { text: arg.text({ max: 400 }) },
      isolated: true,
      examples: [{ input: 'toupper blåbær', output: 'BLåBæR' }],
      async run({ text }) {
        const { default: koffi } = await import('koffi');
        const toupper = koffi.load(LIBRARIES[process.platform] ?? 'libc.so.6').func('int toupper(int)');
        return new TextDecoder().decode(new TextEncoder().encode(text).map((byte) => toupper(byte) as number));
      },
    }),
  },
});
