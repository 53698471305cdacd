import { createHmac, randomUUID } from 'node:crypto';

export const SECRET = 'open sesame';
export const REPO = 'https://forge.test/nog/bot';

export const sign = (body: string) => createHmac('sha256', SECRET).update(body).digest('hex');

/** A request as GitHub makes it. */
export function fromGitHub(event: string, payload: object, id: string = randomUUID()) {
  const repository = { full_name: 'nog/bot', html_url: REPO, private: false };
  const body = JSON.stringify({ repository, sender: { login: 'zoe' }, ...payload });
  const headers = { 'X-GitHub-Event': event, 'X-GitHub-Delivery': id, 'X-Hub-Signature-256': `sha256=${sign(body)}` };
  return { body, headers: { ...headers, 'Content-Type': 'application/json' } };
}

export function issue(number: number, title = 'It leaks', action = 'opened') {
  return { action, issue: { number, title, html_url: `${REPO}/issues/${number}` } };
}
