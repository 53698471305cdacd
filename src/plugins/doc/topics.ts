import { clip } from '../../base/phrases.js';
import { fragmentFor, type Page, type Part, type PartOf, plainText, type Writer } from '../../rakudoc/index.js';
import type { Topic } from './catalogue.js';
import { withoutExtension } from './files.js';

type Opening = Pick<Topic, 'signature' | 'summary'>;

const MAX_NAME = 100;
const TYPE_TITLE = /^(?:class|role|enum|grammar|module|package|subset) (\S+)$/;
const ROUTINES = 'method|submethod|routine|sub|function|token|rule|regex';
const OTHERS = 'infix|prefix|postfix|circumfix|postcircumfix|methodop|listop|term|trait|attribute|constant|enum';
const MEMBER_HEADING = new RegExp(`^(?:multi )?(${ROUTINES}|${OTHERS}) (\\S+(?: \\S+)?)$`, 'i');
const DECLARATOR = new RegExp(`^(?:multi|proto|only|my|our|has|${ROUTINES}|constant|enum)\\b`);
const DECLARATION = new RegExp(`\\b(${ROUTINES}|class|role|grammar|module|subset|enum|constant) ([^\\s({;]+)`);

const oneLine = (text: string): string => text.replace(/\s+/g, ' ').trim();
const wordsOf = (parts: Part[]): string => oneLine(plainText(parts));

/** A section's signature is the code that comes before its first paragraph. */
function opening(section: Part[], write: Writer): Opening {
  const textOf = (part: Part): string => oneLine(part.kind === 'custom' ? write.part(part) : write.spans(part.content));
  const isProse = (part: Part): boolean =>
    (part.kind === 'paragraph' || part.kind === 'custom') && !/^(defined as:?)?$/i.test(textOf(part));
  const prose = section.find(isProse);
  const code = section.slice(0, prose && section.indexOf(prose)).find((part) => part.kind === 'verbatim');
  const declarations = plainText(code?.content ?? []).split(/\n(?=[a-z])/);
  return {
    signature: clip(declarations.map(oneLine).filter(Boolean).join('; '), 200),
    summary: clip(prose ? textOf(prose) : '', 400),
  };
}

/** `infix >=, infix ≥` names two members. */
function membersIn(title: string): { kind: string; name: string }[] {
  return title.split(new RegExp(`(?:,| /) (?=(?:${ROUTINES}|${OTHERS}) )`)).flatMap((piece) => {
    const [, kind, name] = MEMBER_HEADING.exec(piece.replace(/^sub (\w+fix):[<«](.+)[>»]$/, '$1 $2')) ?? [];
    return kind && name ? [{ kind: kind.toLowerCase(), name }] : [];
  });
}

/** The index entries in some parts, by their last and most exact level. */
function indexedIn(parts: Part[]): { name: string; id: string }[] {
  return parts.flatMap((part) => {
    const own = part.kind === 'anchor' ? part.target : undefined;
    const names = own?.entries?.flatMap((path) => path.slice(-1)) ?? [];
    return [...names.map((name) => ({ name, id: own?.id ?? '' })), ...indexedIn(part.content)];
  });
}

/** The parts of a page, cut before each heading. The first section has none. */
function sectionsOf(parts: Part[]): Part[][] {
  const sections: Part[][] = [[]];
  for (const part of parts) {
    if (part.kind === 'heading') sections.push([]);
    if (part.kind !== 'listing') sections.at(-1)?.push(part);
  }
  return sections;
}

type Found = Pick<Topic, 'rank' | 'name' | 'signature' | 'summary'> & { id?: string; kind?: string };

/** What a heading such as `gather/take` or `The C<$_> variable` is about. */
function subjectsOf(title: string, content: Part[]): string[] {
  const code = (part: Part): string[] =>
    part.kind === 'format' && part.code === 'C' ? [wordsOf(part.content)] : part.content.flatMap(code);
  return [...content.flatMap(code), ...(/^[\w-]+((\/|, )[\w-]+)+$/.test(title) ? title.split(/\/|, /) : [])];
}

function underHeading({ target, content }: PartOf<'heading'>, { signature, summary }: Opening): Found[] {
  const { names, id } = target;
  const title = clip(names[0] ?? '', 200);
  const members = membersIn(title);
  const titled = { id, signature: title, summary };
  if (members.length === 0) {
    const mentions = subjectsOf(title, content).map((name): Found => ({ rank: 'mention', name, ...titled }));
    return [{ rank: 'heading', name: title, ...titled }, ...mentions];
  }
  // Some sections open with an example instead.
  const declares = (name: string): boolean => DECLARATOR.test(signature) || signature.startsWith(name);
  return members.map(({ kind, name }) => ({
    rank: 'member',
    kind,
    name,
    ...titled,
    ...(declares(name) && { signature }),
  }));
}

/** A `=defn`, or the declaration that a declarator comment documents. */
function inDefinition({ label, content }: PartOf<'definition'>, write: Writer): Found[] {
  const text = { signature: clip(wordsOf(label), 200), summary: opening(content, write).summary };
  const term = label.findLast((part) => part.kind === 'anchor')?.target;
  if (term) return [{ rank: 'heading', name: term.names[0] ?? '', id: term.id, ...text }];
  const [, kind, name] = DECLARATION.exec(text.signature) ?? [];
  return name ? [{ rank: 'member', kind, name, ...text }] : [];
}

function inSection(section: Part[], write: Writer): Found[] {
  const start = opening(section, write);
  return section.flatMap((part) => {
    const entries = indexedIn([part]);
    const summary = (entries.length > 0 && opening([part], write).summary) || start.summary;
    return [
      ...(part.kind === 'heading' ? underHeading(part, start) : []),
      ...part.content.flatMap((each) => (each.kind === 'definition' ? inDefinition(each, write) : [])),
      ...entries.map(({ name, id }): Found => {
        return { rank: 'mention', name, id: part.kind === 'heading' ? part.target.id : id, signature: name, summary };
      }),
    ];
  });
}

/** All that can be looked up in one page: the page itself, its members, its other headings and its index entries. */
export function topicsOf(file: string, page: Page, write: Writer): Topic[] {
  const stem = withoutExtension(file).split('/').at(-1) ?? '';
  const title = page.content.some((part) => part.kind === 'title') ? page.title : stem;
  const owner = clip(TYPE_TITLE.exec(title)?.[1] ?? stem, MAX_NAME);
  const subtitle = wordsOf(page.content.find((part) => part.kind === 'subtitle')?.content ?? []);
  const sections = sectionsOf(page.content);
  const about = {
    signature: clip(subtitle ? `${title}: ${subtitle}` : title, 200),
    summary: opening(sections.flat(), write).summary,
  };
  const found = [
    ...[...new Set([owner, title])].map((name): Found => ({ rank: 'page', name, ...about })),
    ...sections.flatMap((section) => inSection(section, write)),
  ];
  return found
    .filter(({ name }) => name !== '' && name.length <= MAX_NAME)
    .map(({ id, kind = '', ...rest }) => ({ ...rest, kind, owner, file, fragment: id ? fragmentFor(id) : '' }));
}
