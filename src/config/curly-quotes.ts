// A word processor or a web page curls quotes, and YAML would take those for part of the text.

const CURLY = '[“”„][^“”"]*[“”"]|[‘’].*?[’\'](?= *(?:[,\\]}:]| #|$))';
const KEY = `(?:[^\\s"'#[{][^#]*?|"[^"]*"|'[^']*'): +`;
/** Up to where a line's value starts. */
const LEAD = new RegExp(`^ *(?:- +)*(?:${KEY})?`);
const WHOLE_VALUE = new RegExp(`^(?:${CURLY})(?=,? *$| +#)`);
const CURLY_KEY = new RegExp(`(?<=^ *(?:- +)*)(?:${CURLY})(?=:( |$))`);
/** Between brackets. Straight quotes and comments match too, so that what is inside them is passed over. */
const ITEM = new RegExp(`"(?:[^"\\\\]|\\\\.)*"|(?<=[[{,:] *)(?:'[^']*'|(${CURLY}))| #.*`, 'g');

/** Straightens the quotes round a whole key or value. Those within text stay. */
export function straightenQuotes(yaml: string): string {
  if (!/[“”„‘’]/.test(yaml)) return yaml;
  let blockIndent = Infinity;
  const lines = yaml.split('\n').map((typed) => {
    const indent = typed.search(/\S|$/);
    if (indent > blockIndent || typed.trim() === '') return typed;
    const line = typed.replace(CURLY_KEY, straight);
    const lead = LEAD.exec(line)?.[0] ?? '';
    const value = line.slice(lead.length);
    blockIndent = /^[|>]/.test(value) ? indent : Infinity;
    if (!/^[[{]/.test(value)) return lead + value.replace(WHOLE_VALUE, straight);
    return lead + value.replace(ITEM, (item, curly?: string) => (curly ? straight(curly) : item));
  });
  return lines.join('\n');
}

function straight(curly: string): string {
  return `'${curly.slice(1, -1).replaceAll("'", "''")}'`;
}
