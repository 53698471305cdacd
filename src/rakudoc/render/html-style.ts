/** The page carries its own style, so that it needs nothing from a network. */
export const STYLE = `
:root { color-scheme: light dark; --line: #8885; --shade: #8881; }
body { font: 1rem/1.55 system-ui, sans-serif; max-width: 48rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word; }
h1, h2, h3, h4, h5, h6 { line-height: 1.25; margin: 1.6em 0 0.5em; }
.subtitle { font-size: 1.2rem; opacity: 0.75; margin-top: 0; }
pre, code, kbd, samp { font: 0.9rem/1.45 ui-monospace, monospace; }
pre { background: var(--shade); border-left: 3px solid var(--line); padding: 0.6rem 0.9rem; overflow-x: auto; }
pre.input { border-color: #38c; }
pre.output { border-color: #3a6; }
pre.formula { border: 0; background: none; text-align: center; }
:not(pre) > code, :not(pre) > samp { background: var(--shade); padding: 0.1em 0.25em; border-radius: 3px; }
:not(pre) > kbd { border: 1px solid var(--line); padding: 0 0.25em; border-radius: 3px; }
.formula, .formula code { font-family: serif; font-size: 1rem; font-style: italic; }
.unknown { text-decoration: underline wavy #d44; }
.delta { background: #fa03; padding: 0 0.25em; border-radius: 3px; }
dfn, dt, figcaption { font-weight: 600; }
li > p, dd > p, td > p, th > p { margin: 0.3em 0; }
li.marked { list-style: none; margin-left: -1.2em; display: flex; gap: 0.4em; }
li.marked > div { flex: 1; min-width: 0; }
li.marked > div > :first-child { margin-top: 0; }
.marker { flex: none; }
dd { margin-bottom: 0.6em; }
figure { margin: 1.2em 0; }
blockquote { margin: 1em 2em; }
table { border-collapse: collapse; margin: 0.6em 0; display: block; overflow-x: auto; }
th, td { border: 1px solid var(--line); padding: 0.25em 0.7em; }
th { background: var(--shade); }
.warnings { color: #d44; }
`;
