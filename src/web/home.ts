import type { BotInfo } from '../contract/info.js';
import { html } from '../contract/html.js';
import { duration } from '../base/phrases.js';
import type { Frame, Sheet } from './layout.js';

const STYLE = `
.tiles { display: grid; grid-template-columns: repeat(auto-fill, minmax(15rem, 1fr)); gap: 1rem; margin-top: 1.5rem }
.tiles a { margin: 0; color: var(--muted); text-decoration: none }
.tiles a:hover { border-color: var(--accent) }
.tiles b { display: block; margin-bottom: .2rem; color: var(--accent); font-size: 1.15rem }
.chips span::before { content: "● "; color: var(--bad) }
.chips .connected::before { color: var(--good) }
`;

export function homePage(bot: BotInfo, now: number, { base, menu }: Frame): Sheet {
  const networks = bot
    .networks()
    .map(({ name, connected }) =>
      connected ? html`<span class="connected">${name}: connected</span>` : html`<span>${name}: not connected</span>`,
    );
  const tiles = menu.map(
    ({ path, title, summary }) => html`<a class="card" href="${base}${path}"><b>${title}</b> ${summary}</a>`,
  );
  const body = html`<p class="lead">
      An IRC bot, up for ${duration(now - bot.startedAt, 3)}. Say <code>${bot.prefix}help</code> in its channel to
      begin.
    </p>
    <div class="chips">${networks}</div>
    <div class="tiles">${tiles}</div>`;
  return { title: bot.nick, style: STYLE, body };
}
