import { toMarkup } from '../contract/html.js';
import type { Site } from '../core/site.js';
import type { TestBot, VisitedPage } from './types.js';

export async function visit(
  site: Site,
  address: string,
  { form, visitor = 'visitor' }: Parameters<TestBot['visit']>[1] = {},
): Promise<VisitedPage> {
  const { pathname: path, searchParams: query } = new URL(address, 'http://test');
  const method = form ? 'POST' : 'GET';
  const served = await site.serve({ method, path, query, form: new URLSearchParams(form), visitor, base: '' });
  const { status } = served;
  if ('redirect' in served) return { status, body: '', location: served.redirect };
  return { status, body: toMarkup('error' in served ? served.error : served.body) };
}
