/** The words that a heading puts before a member's name. */
export const ROUTINES = 'method|submethod|routine|sub|function|token|rule|regex';
export const OPERATORS = 'infix|prefix|postfix|circumfix|postcircumfix|methodop|listop|term';

const KINDS =
  'operator|op|metaoperator|declarator|keyword|variable|pragma|trait|phaser|statement|adverb|block|loop|clause|' +
  'method|function|routine|sub|class|role|type|module|twigil|parameter|quote|quoting';
const AROUND = new RegExp(`^(?:the )?(?:(?:${KINDS}) (?!(?:${KINDS})s?$))?(.+?)(?: (?:${KINDS})s?)?$`, 'i');

/** `my` for `The my declarator`, and `Str` for `class Str`. */
export function withoutKind(name: string): string {
  return AROUND.exec(name)?.[1] ?? name;
}
