import { Tokenizer, type TokenizerCallbacks } from 'htmlparser2';

const MAX_TITLE_BYTES = 8000;
// A title inside one of these is not the page's.
const ASIDES = ['svg', 'math', 'template'];

/**
 * Finds a page's titles as it arrives. It reads each byte as one character, so the character set may be declared
 * later. It uses the bare tokenizer, whose work does not grow with the page's nesting.
 */
export class TitleScanner {
  title: Buffer | undefined;
  ogTitle: Buffer | undefined;
  isInBody = false;
  readonly #page: Buffer;
  readonly #tokenizer = new Tokenizer({ decodeEntities: false }, this.#callbacks());
  #length = 0;
  #asides = 0;
  #tag = '';
  #titleStart: number | undefined;
  #attribute = '';
  #attributes = new Map<string, [start: number, end: number]>();

  constructor(maxBytes: number) {
    this.#page = Buffer.allocUnsafe(maxBytes);
  }

  write(bytes: Buffer): void {
    const start = this.#length;
    this.#length += bytes.copy(this.#page, start);
    this.#tokenizer.write(this.#page.toString('latin1', start, this.#length));
  }

  #callbacks(): TokenizerCallbacks {
    const ignore = (): void => {};
    return {
      onopentagname: (start, end) => {
        this.#tag = this.#nameAt(start, end);
        if (this.#attributes.size > 0) this.#attributes.clear();
      },
      onattribname: (start, end) => (this.#attribute = this.#tag === 'meta' ? this.#nameAt(start, end) : ''),
      onattribdata: (start, end) => {
        if (!['property', 'name', 'content'].includes(this.#attribute)) return;
        this.#attributes.set(this.#attribute, [this.#attributes.get(this.#attribute)?.[0] ?? start, end]);
      },
      onopentagend: (end) => this.#open(end + 1),
      onselfclosingtag: (end) => (ASIDES.includes(this.#tag) ? undefined : this.#open(end + 1)),
      onclosetag: (start, end) => this.#close(this.#nameAt(start, end), start - '</'.length),
      isInForeignContext: () => this.#asides > 0,
      ...{ onattribend: ignore, onattribentity: ignore, ontext: ignore, ontextentity: ignore, onend: ignore },
      ...{ oncdata: ignore, oncomment: ignore, ondeclaration: ignore, onprocessinginstruction: ignore },
    };
  }

  #open(contentStart: number): void {
    if (ASIDES.includes(this.#tag)) this.#asides++;
    if (this.#asides > 0) return;
    if (this.#tag === 'body') this.isInBody = true;
    if (this.#tag === 'title') this.#titleStart = contentStart;
    const [content, property] = [this.#attributes.get('content'), this.#attributes.get('property')];
    const name = content && (property ?? this.#attributes.get('name'));
    if (name && this.#nameAt(...name) === 'og:title') this.ogTitle ??= this.#textAt(...content);
  }

  #close(tag: string, contentEnd: number): void {
    if (ASIDES.includes(tag)) this.#asides = Math.max(0, this.#asides - 1);
    if (tag !== 'title' || this.#titleStart === undefined) return;
    this.title ??= this.#textAt(this.#titleStart, contentEnd);
    this.#titleStart = undefined;
  }

  #nameAt(start: number, end: number): string {
    return end - start > 10 ? '' : this.#page.toString('latin1', start, end).toLowerCase();
  }

  /** Nothing, if it is blank. A long one is cut between characters, if it is UTF-8. */
  #textAt(start: number, end: number): Buffer | undefined {
    let cut = Math.min(end, start + MAX_TITLE_BYTES);
    while (cut < end && cut > start + MAX_TITLE_BYTES - 3 && ((this.#page[cut] ?? 0) & 0xc0) === 0x80) cut--;
    const text = this.#page.subarray(start, cut);
    return /[^\0- ]/.test(text.toString('latin1')) ? text : undefined;
  }
}
