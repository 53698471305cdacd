import type { Entry } from './catalogue.js';
import type { DocOptions } from './options.js';

/** The shipped sample describes a few of Raku's types, so its links go to their real pages. */
const RAKU_DOCS = 'https://docs.raku.org';

export const ONLY_A_SAMPLE =
  "I have only a small sample of Raku's documentation. For all of it, clone https://github.com/Raku/doc, " +
  `then set plugins.doc.dir to its doc folder and plugins.doc.baseUrl to ${RAKU_DOCS}`;

/** The site's first folders are in lower case, wherever in a clone the indexed folder starts. */
function pathOnSite(stem: string): string {
  return stem.replace(/^doc\/(?=[A-Z]\w+\/)/, '').replace(/^[^/]+\//, (folder) => folder.toLowerCase());
}

const fragmentOf = (id: string): string => id && `#${encodeURI(id.toWellFormed()).replaceAll('#', '%23')}`;

function linkTo({ file, ids }: Entry, { dir, baseUrl = dir ? undefined : RAKU_DOCS, links }: DocOptions): string {
  if (!baseUrl) return file;
  const style = links ?? (baseUrl.startsWith(RAKU_DOCS) ? 'raku' : 'html');
  const stem = file.replace(/\.\w+$/, '');
  const path = style === 'raku' ? pathOnSite(stem) : `${stem}.html`;
  return `${baseUrl.replace(/\/$/, '')}/${path.split('/').map(encodeURIComponent).join('/')}${fragmentOf(ids[style])}`;
}

export function answerFor(entry: Entry, options: DocOptions): string {
  return [entry.signature, entry.summary, linkTo(entry, options)].filter(Boolean).join(' — ');
}
