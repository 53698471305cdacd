import type { CheckedPlugin } from '../contract/contract.js';
import { firstWord } from '../host/names.js';

/** The words that begin a plugin's commands, their other names included. */
export function commandWordsOf({ commands = {} }: CheckedPlugin): string[] {
  const names = Object.entries(commands).flatMap(([name, { aliases = [] }]) => [name, ...aliases]);
  return names.map(firstWord);
}
