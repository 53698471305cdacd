import { createInterface, type Interface } from 'node:readline';
import { styleText } from 'node:util';
import type { Bot } from '../bot.js';
import { parseAddress } from '../grammar/address.js';
import { serverFold } from '../grammar/casemap.js';
import { Interruption } from '../observe/stats.js';
import { complete, FAREWELLS } from './complete.js';
import { HISTORY_SIZE, loadHistory, saveHistory } from './history.js';
import type { Prompt } from './prompt.js';
import { lineFor } from './styles.js';
import { Terminal } from './terminal.js';

const SHORTEST_PAGE = 12;

/** Chats until Ctrl-D or `exit`, with line editing, history and completion. */
export async function runShell(bot: Bot, network: string, prompt: Prompt): Promise<void> {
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
  // Lines share it, since an answer goes to the command that an earlier line began.
  let cancellation = new AbortController();
  let isOpen = true;

  function print(shown: readonly string[], style?: 'red' | 'dim'): void {
    const text = shown.map((line) => lineFor(stdout, line)).join('\n');
    prompt.writeAbove(() => stdout.write(`${style ? styleText(style, text) : text}\n`));
  }

  const terminal = new Terminal(network, bot, {
    pageLines: () => Math.max(SHORTEST_PAGE, stdout.rows - 2),
    show: (shown, isRefusal) => print(shown, isRefusal ? 'red' : undefined),
    note: (text) => print([text], 'dim'),
  });
  shell.on('history', (history) => saveHistory(stateDir, history));
  shell.on('close', () => (isOpen = false));
  shell.on('SIGINT', () => {
    // At the prompt, the last command may still be waiting for the answer to a question.
    if (prompt.redraw && shell.line !== '') clearInput(shell);
    else cancellation.abort(new Interruption('cancelled', 'Cancelled.'));
  });

  await terminal.arrive();
  for (;;) {
    prompt.redraw = () => isOpen && shell.prompt(true);
    prompt.redraw();
    const next = await lines.next();
    prompt.redraw = undefined;
    if (next.done) break;
    if (isFarewell(next.value, bot)) return shell.close();
    if (cancellation.signal.aborted) cancellation = new AbortController();
    await terminal.type(next.value, { signal: cancellation.signal });
  }
  stdout.write('\n');
}

/** Answers the lines of a pipe one by one, and prints only what the bot says and does. */
export async function runScript(bot: Bot, network: string): Promise<void> {
  const { stdin, stdout } = process;
  const show = (lines: readonly string[]): void =>
    void stdout.write(lines.map((line) => `${lineFor(stdout, line)}\n`).join(''));
  const terminal = new Terminal(network, bot, { show, note: (text) => show([text]) });
  await terminal.arrive();
  for await (const line of createInterface({ input: stdin, crlfDelay: Infinity })) {
    if (isFarewell(line, bot)) break;
    await terminal.type(line);
  }
}

/** A plugin's command of that name comes first. */
function isFarewell(line: string, bot: Bot): boolean {
  const listener = { nick: bot.settings.nick, prefix: bot.settings.prefix, fold: serverFold('rfc1459') };
  const word = parseAddress(line.trim(), listener, true)?.text.toLowerCase() ?? '';
  return FAREWELLS.includes(word) && !bot.services.info.command(word);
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
