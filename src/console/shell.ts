import { clearLine, createInterface, cursorTo, type Interface } from 'node:readline';
import { styleText } from 'node:util';
import type { Bot } from '../bot.js';
import { printable } from '../observe/logger.js';
import { Interruption } from '../observe/stats.js';
import { complete } from './complete.js';
import { HISTORY_SIZE, loadHistory, saveHistory } from './history.js';
import { Terminal } from './terminal.js';

const SHORTEST_PAGE = 12;

/** Chats until Ctrl-D, with line editing, history and completion. */
export async function runShell(bot: Bot, network: string): Promise<void> {
  const { stdin, stdout } = process;
  const { stateDir } = bot.settings;
  const shell = createInterface({
    input: stdin,
    output: stdout,
    prompt: `${styleText('bold', bot.settings.nick)}> `,
    history: loadHistory(stateDir),
    historySize: HISTORY_SIZE,
    removeHistoryDuplicates: true,
    completer: (line: string) => complete(line, bot.services.info),
  });
  pasteAtCursor(shell);
  const lines = shell[Symbol.asyncIterator]();
  let running: AbortController | undefined;
  let isPrompting = false;
  let isOpen = true;

  const terminal = new Terminal(network, bot, {
    pageLines: () => Math.max(SHORTEST_PAGE, stdout.rows - 2),
    show(shown, isRefusal) {
      const text = printable(shown.join('\n'));
      // A reminder may come while a line is being typed.
      cursorTo(stdout, 0);
      clearLine(stdout, 0);
      stdout.write(`${isRefusal ? styleText('red', text) : text}\n`);
      if (isPrompting && isOpen) shell.prompt(true);
    },
  });
  shell.on('history', (history) => saveHistory(stateDir, history));
  shell.on('close', () => (isOpen = false));
  shell.on('SIGINT', () => (running ? running.abort(new Interruption('cancelled', 'Cancelled.')) : clearInput(shell)));

  await terminal.arrive();
  for (;;) {
    isPrompting = true;
    if (isOpen) shell.prompt(true);
    const next = await lines.next();
    isPrompting = false;
    if (next.done) break;
    running = new AbortController();
    await terminal.type(next.value, { signal: running.signal });
    running = undefined;
  }
  stdout.write('\n');
}

/** Answers the lines of a pipe one by one, and prints nothing but the replies. */
export async function runScript(bot: Bot, network: string): Promise<void> {
  const terminal = new Terminal(network, bot, { show: (lines) => process.stdout.write(`${lines.join('\n')}\n`) });
  await terminal.arrive();
  for await (const line of createInterface({ input: process.stdin, crlfDelay: Infinity })) await terminal.type(line);
}

function clearInput(shell: Interface): void {
  shell.write(null, { ctrl: true, name: 'e' });
  shell.write(null, { ctrl: true, name: 'u' });
}

/** While readline takes pasted text it turns completion off, and Node 20 then puts that text at the line's end. */
function pasteAtCursor(shell: Interface): void {
  let isEnabled = true;
  Object.defineProperty(shell, 'isCompletionEnabled', {
    get: () => isEnabled || shell.cursor < shell.line.length,
    set: (value: boolean) => (isEnabled = value),
  });
}
