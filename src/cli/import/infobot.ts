import { plural } from '../../base/phrases.js';
import { UserError } from '../../base/user-error.js';
import { loadSettings } from '../../config/load.js';
import type { Foreign } from '../../plugins/facts/bring-in.js';
import { terminalNetwork } from '../lifetime.js';
import { builtInCommands, factName, writeFacts } from './facts.js';
import { showProgress, type Reason, type Report } from './report.js';
import { changeState, chosenNetwork, warnOfUnknown, type Wishes } from './state.js';

// A key may be an operator itself, as `<=>` and `=>` are.
const ARROW = /(?<=[^<=])=>/;
const REASONS = {
  noArrow: { noun: 'line', why: 'not of the form key => value.' },
  comment: { noun: 'line', why: 'a comment.' },
  repeated: { noun: 'name', why: 'on several lines. Each time, one of their answers is given at random.' },
  unknownMark: { noun: 'fact', why: '$date and <rss=…> are shown as they are written.' },
} satisfies Record<string, Reason>;

/** Imports a pack of `key => value` lines. */
export async function importInfobot(lines: string[], label: string, wishes: Wishes, report: Report): Promise<void> {
  const settings = await loadSettings(wishes.config);
  // With none configured, the pack can still be tried in the console.
  const choose = Object.keys(settings.networks).length === 0 ? terminalNetwork : chosenNetwork;
  const network = choose(settings, wishes.network);
  const facts = readPack(lines, report);
  if (facts.length === 0) throw new UserError(`${label} has no line of the form key => value.`);
  const commands = await builtInCommands(settings);
  showProgress(`Importing ${plural(facts.length, 'fact')}`);
  await changeState(settings, wishes.isDryRun, (state) =>
    writeFacts(facts, { network, label, commands }, state, report),
  );
  for (const warning of warnOfUnknown(network, settings, 'facts')) report.toDo(warning);
}

function readPack(lines: readonly string[], report: Report): Foreign[] {
  const answers = new Map<string, Set<string>>();
  for (const [at, text] of lines.entries()) {
    const [line, arrow] = [text.trim(), text.search(ARROW)];
    if (line === '') continue;
    const [name, choices] = [factName(text.slice(0, Math.max(arrow, 0))), choicesIn(text.slice(arrow + 2))];
    // A key may be a channel, but no channel is just `#`.
    if (/^#+\s/.test(line) || (line.startsWith('#') && arrow < 0)) report.left(REASONS.comment, `line ${at + 1}`);
    else if (!name || choices.length === 0) report.left(REASONS.noArrow, `line ${at + 1}`);
    else {
      const known = answers.get(name) ?? new Set();
      if (known.size > 0 && choices.some((choice) => !known.has(choice))) report.changed(REASONS.repeated, name);
      if (/\$date\b|<(rss|rdf)\s*=/i.test(line)) report.changed(REASONS.unknownMark, name);
      for (const choice of choices) known.add(choice);
      answers.set(name, known);
    }
  }
  return Array.from(answers, ([name, choices]) => ({
    name,
    text: [...choices].join('\n'),
    isRandom: choices.size > 1 || undefined,
    isLocked: false,
  }));
}

/** A bar parts answers of which infobot picks one, and `\|` is a plain bar. */
function choicesIn(value: string): string[] {
  const choices = value.split(/(?<!\\)\|/).map((choice) => choice.replaceAll('\\|', '|').trim());
  return choices.filter(Boolean);
}
