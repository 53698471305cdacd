import { readFile } from 'node:fs/promises';
import { compare, type Memory } from './news.js';
import { toBatch, type Batch, type Story } from './batch.js';

export interface Download {
  /** The file that holds it. */
  path: string;
  contentType: string | null;
  /** Where the redirects ended. */
  address: string;
}

export interface Reading {
  title: string;
  latest: Story | undefined;
  news: Batch;
  /** Whether any of its items was seen before. */
  isFamiliar: boolean;
  memory: Memory;
}

/** Runs in a worker, since a large feed takes seconds. */
export async function read(download: Download, old: Memory | undefined, now: number): Promise<Reading> {
  const { readFeed } = await import('./parse.js');
  const feed = readFeed(await readFile(download.path), download.contentType, download.address);
  const { items, fresh, ...rest } = compare(feed, old, now);
  const latest = toBatch(items.slice(0, 1), feed.link).stories[0];
  return { title: feed.title, latest, news: toBatch(fresh, feed.link), ...rest };
}
