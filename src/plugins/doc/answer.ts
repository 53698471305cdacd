import type { Topic } from './catalogue.js';
import type { DocOptions } from './options.js';

/** The shipped sample describes a few of Raku's types, so its links go to their real pages. */
const RAKU_DOCS = 'https://docs.raku.org';

function linkTo({ file, fragment }: Topic, { dir, baseUrl = dir ? undefined : RAKU_DOCS, links }: DocOptions): string {
  if (!baseUrl) return file;
  const style = links ?? (baseUrl.startsWith(RAKU_DOCS) ? 'raku' : 'html');
  const stem = file.replace(/\.\w+$/, '');
  const path = style === 'raku' ? stem.replace(/^[^/]+\//, (folder) => folder.toLowerCase()) : `${stem}.html`;
  return `${baseUrl.replace(/\/$/, '')}/${path.split('/').map(encodeURIComponent).join('/')}${fragment}`;
}

export function answerFor(topic: Topic, options: DocOptions): string {
  return [topic.signature, topic.summary, linkTo(topic, options)].filter(Boolean).join(' — ');
}
