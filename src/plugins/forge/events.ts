import { format } from '../../api.js';
import { plural } from '../../base/phrases.js';
import { headline, oneLine, webLink } from '../shared/announce/lines.js';
import type { Payload } from './payload.js';

export const KINDS = ['push', 'branch', 'tag', 'pull', 'issue', 'release', 'build'] as const;
const MAX_COMMITS = 3;

/** Something that happened on a forge, in words. */
export interface ForgeEvent {
  kind: (typeof KINDS)[number];
  branch?: string;
  /** A forge may tell of one new or deleted branch or tag twice: as a push, and by itself. */
  change?: { ref: string; verb: 'created' | 'deleted' };
  lines: string[];
}

/** Where it happened, and who did it. */
export interface Scene {
  repo: string;
  url: string;
  isPublic: boolean;
  who: string;
}

export interface Push {
  ref: string;
  before: string;
  after: string;
  /** The oldest first. A forge may list only the newest. */
  commits: Payload[];
  count: number;
  isCountCapped?: boolean;
  isForced?: boolean;
  compareUrl: string;
  /** What a branch's or tag's name is put after to link to it. */
  refUrl: string;
}

export function pushEvents(scene: Scene, push: Push): ForgeEvent[] {
  const [, group, name] = /^refs\/(heads|tags)\/(.+)/.exec(push.ref) ?? [];
  if (!name) return [];
  const kind = group === 'tags' ? 'tag' : 'branch';
  if (isNone(push.after)) return [refEvent(scene, kind, name, 'deleted')];
  const link = push.refUrl + escapePath(name);
  if (kind === 'tag' && !isNone(push.before))
    return [{ kind, lines: [line(scene, `moved tag ${short(name)}`, '', link)] }];
  const created = isNone(push.before) ? [refEvent(scene, kind, name, 'created', push.refUrl)] : [];
  if (kind === 'tag') return created;
  const lines = push.isForced && created.length === 0 ? [forceLine(scene, name, push)] : commitLines(scene, name, push);
  return lines.length > 0 ? [...created, { kind: 'push', branch: name, lines }] : created;
}

export function refEvent(
  scene: Scene,
  kind: 'branch' | 'tag',
  name: string,
  verb: 'created' | 'deleted',
  refUrl = '',
): ForgeEvent {
  const link = verb === 'created' ? refUrl + escapePath(name) : scene.url;
  const lines = [line(scene, `${verb} ${kind} ${short(name)}`, '', link)];
  return { kind, branch: kind === 'branch' ? name : undefined, change: { ref: `${kind} ${short(name)}`, verb }, lines };
}

function commitLines(scene: Scene, branch: string, { commits, count, isCountCapped, compareUrl }: Push): string[] {
  const lines = commits.slice(-MAX_COMMITS).map((commit) => {
    const what = `pushed ${shortId(commit.text('id'))} to ${short(branch)}`;
    return line(scene, what, subjectOf(commit), commit.text('url').replace(/(?<=\/[\da-f]{12})[\da-f]{28,52}$/, ''));
  });
  if (count <= lines.length) return lines;
  const all = `${isCountCapped ? 'at least ' : ''}${plural(count, 'commit')}`;
  return [...lines, line(scene, `pushed ${all} in all to ${short(branch)}`, '', compareUrl)];
}

function forceLine(scene: Scene, branch: string, { before, after, commits, count, compareUrl }: Push): string {
  const brought = count > 0 ? ` (${plural(count, 'commit')})` : '';
  const what = `force-pushed ${short(branch)} from ${shortId(before)} to ${shortId(after)}${brought}`;
  return line(scene, what, subjectOf(commits.at(-1)), compareUrl);
}

/** `[owner/name] ann opened issue #7: The title https://…` */
export function line({ repo, url, who }: Scene, what: string, title: string, link: string): string {
  const actor = short(who).split(' ').filter(Boolean).map(format.quiet);
  const opening = [`[${oneLine(repo, 100)}]`, ...actor, oneLine(what) + (oneLine(title) && ':')].join(' ');
  return headline(opening, title, webLink(link) ?? webLink(url));
}

export function releaseEvent(scene: Scene, noun: string, tag: string, name: string, link: string): ForgeEvent {
  const what = scene.who ? `published ${noun} ${short(tag)}` : `${noun} ${short(tag)} is out`;
  return { kind: 'release', lines: [line(scene, what, name === tag ? '' : name, link)] };
}

/** Whoever started a build need not be who broke it, so nobody is named. */
export function buildEvent(scene: Scene, name: string, branch: string, title: string, link: string): ForgeEvent {
  const what = `${short(name) || 'The build'} failed${branch && ` on ${short(branch)}`}`;
  return {
    kind: 'build',
    branch: branch || undefined,
    lines: [line({ ...scene, who: '' }, what, firstLine(title), link)],
  };
}

function subjectOf(commit: Payload | undefined): string {
  return firstLine(commit?.text('message', 'title') ?? '');
}

function firstLine(text: string): string {
  return text.trimStart().split(/[\r\n]/, 1)[0] ?? '';
}

/** Git's id for a branch or tag that is not there. */
export function isNone(id: string): boolean {
  return /^0+$/.test(id);
}

function short(name: string): string {
  return oneLine(name, 60);
}

function shortId(id: string): string {
  return id.slice(0, 7);
}

function escapePath(name: string): string {
  return encodeURIComponent(oneLine(name, 300)).replaceAll('%2F', '/');
}
