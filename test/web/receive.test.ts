import { request } from 'node:http';
import { definePlugin } from 'eggnog-bot';
import { expect, test } from 'vitest';
import { testBot } from '../support/bot.js';
import { AS_OPERATOR, serve, TOKEN } from './serve.js';

const hooks = definePlugin({
  name: 'hooks',
  pages: {
    '/in/:id': {
      title: 'In',
      receive: ({ body, headers, params, query }) =>
        [Buffer.from(body.subarray(0, 4)).toString('hex'), body.length, headers.get('X-Kind'), params.id, query].join(
          ' ',
        ),
    },
    '/both': { title: 'Both', post: ({ form }) => `form ${form.get('a')}`, receive() {} },
    '/inner': { title: 'Inner', summary: 'For operators', needsToken: true, get: () => 'inside' },
    '/maze': { title: 'My maze', summary: 'Mine', get: () => 'my own maze' },
  },
});
const LARGE = Buffer.alloc(30 * 2 ** 20);
const post = (body: RequestInit['body'], headers = {}) => ({ method: 'POST', body, headers });

test('receive gets the very bytes of any POST, and answers in plain text', async () => {
  const { get } = await serve({ plugins: [hooks] });
  const response = await get('/in/7?a=1', post(Buffer.from([0xff, 0, 13, 10]), { 'x-kind': 'odd' }));
  expect([await response.text(), response.headers.get('content-type')]).toEqual([
    'ff000d0a 4 odd 7 a=1',
    'text/plain; charset=utf-8',
  ]);
  expect((await get('/in/7')).headers.get('allow')).toBe('POST');
  expect(await (await get('/both', post(new URLSearchParams({ a: '1' })))).text()).toContain('form 1');
  expect((await get('/both', post('{}', { 'content-type': 'application/json' }))).status).toBe(204);
});

test('bodies are bounded, alone and together', async () => {
  const { port, get } = await serve({ plugins: [hooks] });
  const begin = (megabytes: number, declared: number) => {
    const headers = { 'content-length': declared * 2 ** 20 };
    const upload = request({ host: '127.0.0.1', port, path: '/in/1', method: 'POST', headers }).on('error', () => {});
    const status = new Promise((resolve) => upload.on('response', ({ statusCode }) => resolve(statusCode)));
    upload.write(LARGE.subarray(0, megabytes * 2 ** 20 + 1));
    return { status, end: () => upload.destroy() };
  };
  const uploads = [begin(0, 33), begin(25, 30), begin(25, 30)];
  expect(await uploads[0].status).toBe(413);
  expect(await Promise.race([uploads[1].status, uploads[2].status])).toBe(503);
  expect((await get('/in/1', post('small'))).status).toBe(200);
  for (const { end } of uploads) end();
  // There is room for it only once they have given theirs back.
  await expect.poll(async () => (await get('/in/1', post(LARGE))).text()).toContain(' 31457280 ');
});

test('a page that needs the token is served only with it', async () => {
  const [open, guarded] = [await serve({ plugins: [hooks] }), await serve({ plugins: [hooks], web: { token: TOKEN } })];
  const wrong = { headers: { Authorization: 'Bearer guess' } };
  const responses = [
    open.get('/inner', AS_OPERATOR),
    ...[{}, wrong, AS_OPERATOR].map((init) => guarded.get('/inner', init)),
  ];
  expect((await Promise.all(responses)).map(({ status }) => status)).toEqual([404, 401, 401, 200]);
  expect(await (await open.get('/')).text()).not.toContain('Inner');
  expect(await (await guarded.get('/')).text()).toContain('Inner');
});

test("an added plugin's page wins over a built-in's, in the menu too", async () => {
  const { get } = await serve({ plugins: [hooks] });
  const page = await (await get('/maze')).text();
  expect([page.includes('my own maze'), page.match(/href="\/maze"/g)?.length]).toEqual([true, 1]);
});

test('the test kit reaches receive, and can give the token', async () => {
  const bot = await testBot({ plugins: [hooks] });
  expect(await bot.visit('/in/2', { body: 'é', headers: { 'X-Kind': 'k' } })).toEqual({
    status: 200,
    body: 'c3a9 2 k 2 ',
  });
  const visits = [undefined, false, true].map((hasToken) => bot.visit('/inner', { hasToken }));
  expect((await Promise.all(visits)).map(({ status }) => status)).toEqual([404, 401, 200]);
});
