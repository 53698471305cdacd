import { UserError, type Context } from '../../api.js';
import { headline, webLink } from '../shared/announce/lines.js';
import type { Tracker } from './options.js';
import { Payload } from './payload.js';
import type { Reference } from './references.js';

const MAX_ANSWER_BYTES = 2 ** 20;

/** One line about an issue or a pull request, or nothing if there is none to tell of. */
export async function lookUp(
  { repo: named, number }: Reference,
  { repo: own, kind, api, token }: Tracker,
  { fetch, signal }: Pick<Context, 'fetch' | 'signal'>,
): Promise<string | undefined> {
  const repo = named ?? own;
  // With the token, anyone could read the titles in every private repository that it opens.
  const login = token && repo.toLowerCase() === own.toLowerCase() ? { Authorization: `Bearer ${token}` } : undefined;
  const path = kind === 'gitlab' ? `projects/${encodeURIComponent(repo)}` : `repos/${repo}`;
  const headers = { Accept: 'application/json', ...login };
  const { ok, status, body } = await fetch(`${api.replace(/\/$/, '')}/${path}/issues/${number}`, { headers, signal });
  if (!ok || !body) {
    body?.cancel().catch(() => {});
    if (status === 404 || status === 410) return undefined;
    throw new UserError(`The forge answers with error ${status}.`);
  }
  const issue = Payload.parse(await bytesOf(body));
  if (issue.get('confidential') || !issue.text('title')) return undefined;
  const noun = issue.get('pull_request') ? 'pull request' : 'issue';
  const link = webLink(issue.text('html_url', 'web_url'));
  return headline(`[${repo}] ${noun} #${number} (${stateOf(issue)}):`, issue.text('title'), link);
}

function stateOf(issue: Payload): string {
  if (issue.get('pull_request.merged_at') || issue.get('pull_request.merged')) return 'merged';
  if (issue.text('state') === 'closed') return 'closed';
  return issue.get('draft') || issue.get('pull_request.draft') ? 'draft' : 'open';
}

async function bytesOf(body: AsyncIterable<Uint8Array>): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of body) {
    if ((bytes += chunk.length) > MAX_ANSWER_BYTES) throw new UserError('The answer is too large.');
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
