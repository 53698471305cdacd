// Writes the table that the `unicode` command searches. Loading the library itself takes a worker and tens of megabytes.
import { writeFileSync } from 'node:fs';
import { characterEntities } from 'character-entities';
import { unicodeAliases, unicodeReadableName, unicodeSequenceName } from 'unicode-name';

const REGIONAL_LETTERS = Array.from({ length: 26 }, (_, at) => String.fromCodePoint(0x1f1e6 + at));

/** A line for each character: `2603;SNOWMAN;` and then its other names. The likeliest to be wanted come first. */
export function writeUnicodeNames(path) {
  const entities = new Map();
  for (const [name, text] of Object.entries(characterEntities))
    entities.set(text, [...(entities.get(text) ?? []), name]);

  const rows = [];
  // The planes between hold only ideographs, which are named after their numbers.
  for (let point = 0; point < 0xe0200; point = point === 0x1ffff ? 0xe0000 : point + 1) {
    const text = String.fromCodePoint(point);
    if (/[\p{Cs}\p{Co}\p{Unified_Ideograph}]/u.test(text)) continue;
    const name = unicodeReadableName(text);
    if (!name || name.startsWith('<')) continue;
    const aliases = Object.values(unicodeAliases(text) ?? {}).flat();
    rows.push({ text, names: [name, ...aliases, ...(entities.get(text) ?? []).map((entity) => `&${entity}`)] });
  }
  for (const flag of REGIONAL_LETTERS.flatMap((first) => REGIONAL_LETTERS.map((second) => first + second))) {
    const name = unicodeSequenceName(flag);
    if (name) rows.push({ text: flag, names: [name.replace(':', '')] });
  }

  const lines = rows
    .map(({ text, names }) => ({ text, names, rank: (isFamiliar(text) ? 0 : 100) + names[0].split(/[ -]/).length }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ text, names }) => `${[...text].map(hex).join(' ')};${[...new Set(names.map(ascii))].join(';')};`);
  writeFileSync(path, `\n${lines.join('\n')}\n`);
}

function isFamiliar(text) {
  return /[\0-\u052f\u2000-\u27bf\p{Emoji}]/u.test(text);
}

function hex(character) {
  return character.codePointAt(0).toString(16).toUpperCase().padStart(4, '0');
}

function ascii(name) {
  return name.normalize('NFD').replace(/[^ -~]/g, '');
}
