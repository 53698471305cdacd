import type { HookEvents } from '../contract/contract.js';

export type ModeChange = HookEvents['mode']['changes'][number];

/** `key` has a value both ways, and `value` only when it is set. */
type ModeKind = 'status' | 'list' | 'key' | 'value' | 'flag';

/** What a server's ISUPPORT says of its channel modes. */
export interface ModeRules {
  operatorLetters: string[];
  kindOf(letter: string): ModeKind | undefined;
  /** How many entries that list may hold. */
  roomIn(letter: string): number;
}

const CHANMODES_KINDS = ['list', 'key', 'value', 'flag'] as const;

export function modeRules(supports: (token: string) => string | undefined): ModeRules {
  const statuses = /^\((\w*)\)/.exec(supports('PREFIX') ?? '')?.[1] ?? '';
  const groups = (supports('CHANMODES') ?? '').split(',');
  const limits = (supports('MAXLIST') ?? '').split(',').map((limit) => limit.split(':'));
  return {
    operatorLetters: [...statuses.slice(0, statuses.indexOf('o') + 1)],
    kindOf: (letter) =>
      statuses.includes(letter) ? 'status' : CHANMODES_KINDS[groups.findIndex((group) => group.includes(letter))],
    roomIn: (letter) => Number(limits.find(([letters]) => letters?.includes(letter))?.[1] ?? Infinity),
  };
}

/** Reads `+o-v ann bob`. */
export function parseModes([letters = '', ...targets]: readonly string[], rules: ModeRules): ModeChange[] {
  let sign = '+';
  return [...letters].flatMap((letter) => {
    if (letter === '+' || letter === '-') {
      sign = letter;
      return [];
    }
    const kind = rules.kindOf(letter);
    const hasTarget = kind !== 'flag' && (kind !== 'value' || sign === '+');
    return [{ mode: sign + letter, target: hasTarget ? targets.shift() : undefined }];
  });
}
