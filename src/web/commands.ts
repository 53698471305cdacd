import type { BotInfo, CommandInfo, Example, PluginInfo } from '../contract/info.js';
import { html, type Html } from '../contract/html.js';
import { plural } from '../base/phrases.js';
import type { Sheet } from './layout.js';

const ROLES = { user: '', op: 'channel operators', owner: 'owners' };

const STYLE = `
h2 + p { margin: 0 }
.commands { padding: 0 1rem }
article { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(20rem, 100%), 1fr)); gap: .5rem 1.5rem; padding: 1rem 0 }
article + article { border-top: 1px solid var(--line) }
article:target b { background: var(--wash) }
article h3, article p { margin: 0 0 .2rem; font-weight: 400 }
article h3 b { color: var(--accent) }
article .muted { font-size: .85rem }
article pre { margin: 0 0 .4rem; padding: .45rem .7rem; border-radius: .4rem; background: var(--wash); white-space: pre-wrap }
article pre, article samp { font-size: .8rem }
article samp { color: var(--muted) }
.role { padding: .1rem .5rem; border-radius: 1rem; background: var(--bad-wash); color: var(--bad); font-size: .75rem; white-space: nowrap }
`;

export function commandsPage(bot: BotInfo): Sheet {
  const isPuzzles = ({ commands }: PluginInfo): number => Number(commands.every(({ isPuzzle }) => isPuzzle));
  const plugins = bot
    .plugins()
    .filter(({ commands }) => commands.length > 0)
    .toSorted((a, b) => isPuzzles(a) - isPuzzles(b));
  const count = plugins.reduce((sum, { commands }) => sum + commands.length, 0);
  const sections = plugins.map(
    ({ name, summary, commands }) =>
      html`<h2 id="plugin-${name}">${name}</h2>
        <p class="muted">${summary}</p>
        <div class="card commands">${commands.map((command) => describe(command, bot.prefix))}</div>`,
  );
  const body = html`<p class="lead">
      ${plural(count, 'command')}. In a channel, start with <code>${bot.prefix}</code> or <code>${bot.nick}:</code>. In
      private, the command alone will do. <code>|</code> feeds one command's result to the next.
    </p>
    <nav class="chips">${plugins.map(({ name }) => html`<a href="#plugin-${name}">${name}</a>`)}</nav>
    ${sections}`;
  return { title: 'Commands', style: STYLE, body };
}

function describe({ name, usage, summary, aliases, limits, role, examples }: CommandInfo, prefix: string): Html {
  return html`<article id="${name.replaceAll(' ', '-')}">
    <div>
      <h3>
        <code><b>${prefix}${name}</b>${usage.slice(name.length)}</code>
        ${ROLES[role] && html`<span class="role">${ROLES[role]} only</span>`}
      </h3>
      <p>${summary}</p>
      ${aliases.length > 0 && html`<p class="muted">Also: ${aliases.join(', ')}</p>`}
      ${limits.length > 0 && html`<p class="muted">Limits · ${limits.join(' · ')}</p>`}
    </div>
    <div>${examples.map((example) => showExample(example, prefix))}</div>
  </article>`;
}

function showExample({ given = [], before = [], input, output }: Example, prefix: string): Html {
  const typed = [...given, ...[...before, input].map((command) => prefix + command)];
  const answer = output instanceof RegExp ? [] : [output ?? []].flat();
  return html`<pre>${typed.join('\n')}<samp>${answer.map((line) => `\n${line}`)}</samp></pre>`;
}
