export const TIMELINE_STYLE = `
:root { --page: 72rem }
.whole { --colour: #9a9183 }
.command { --colour: #3b82d9 }
.waiting { --colour: #e0a21b }
.worker { --colour: #8b63dd }
.step { --colour: #3da35d }
.disk { --colour: #16a3ab }
.sending { --colour: #dd6fb0 }
.event { --colour: var(--text) }
.failed { --colour: #e0483e }

.summary { display: flex; flex-wrap: wrap; gap: 0 1rem; font-size: .875rem }
.summary .card { flex: 1 1 20rem; min-width: 0; margin: 0 0 1rem; padding: .6rem .9rem }
.summary td, .summary th { padding-block: .2rem }
.overview { display: flex; flex-direction: column }
.overview svg { flex: 1; width: 100%; height: 7.5rem; overflow: visible }
.overview line { stroke: var(--line) }
.overview a line { stroke: var(--colour); opacity: .55 }
.overview circle { fill: var(--colour) }
.overview text { fill: var(--muted); font-size: .7rem }
.overview figcaption { display: flex; justify-content: space-between; color: var(--muted); font-size: .75rem }

.legend { display: flex; flex-wrap: wrap; gap: .1rem 1rem; margin: 0; padding: 0; list-style: none; font-size: .8rem }
.legend li::before, .key::before {
  content: ""; display: inline-block; width: .7em; height: .7em; margin-right: .4em; border-radius: 2px;
  background: var(--colour);
}

.burst { margin: .75rem 0; padding: 0; overflow: hidden; font-size: .85rem; font-variant-numeric: tabular-nums }
.lane { display: grid; grid-template-columns: min(16rem, 40%) 1fr 4.3rem; align-items: center; padding: 0 .9rem }
.axis { padding-block: .3rem; color: var(--muted); font-size: .75rem }
.ticks { display: grid; grid-template-columns: repeat(4, minmax(0, 1fr)); white-space: nowrap }
.activity { padding: .2rem 0; border-top: 1px solid var(--line); scroll-margin-top: 5rem }
.activity:target, summary:hover, details[open] { background: var(--wash) }
.activity p { margin: 0 2rem }
summary { cursor: pointer; list-style: none }
summary::-webkit-details-marker { display: none }
.label { overflow: hidden; padding-right: .5rem; white-space: nowrap; text-overflow: ellipsis }
.label small { color: var(--muted); font-weight: 400 }
.failed .label small { color: var(--bad) }
.depth-0 .label { font-weight: 650 }
.depth-1 .label { padding-left: 1em }
.depth-2 .label { padding-left: 2em }
.depth-3 .label { padding-left: 3em }
.depth-4 .label { padding-left: 4em }
.track {
  width: 100%; height: 1.4rem; overflow: visible; fill: var(--colour); fill-opacity: .6;
  background: linear-gradient(to right, var(--line) 1px, transparent 1px) 0 0 / 25% 100%;
}
.slow .track, .event .track { fill-opacity: 1 }
.length { justify-self: end; padding: 0 .35em; color: var(--muted); white-space: nowrap }
.slow .length { border-radius: .3rem; background: var(--text); color: var(--card); font-weight: 650 }
dl { display: flex; flex-wrap: wrap; gap: .3rem 1.5rem; margin: 0; padding: .3rem 1.9rem .6rem }
dt { color: var(--muted); font-size: .75rem }
dd { margin: 0 }

@media (max-width: 40rem) {
  .burst { font-size: .75rem }
  .lane { grid-template-columns: 40% 1fr 3.7rem; padding: 0 .5rem }
  .axis { font-size: .7rem }
  .ticks :nth-child(even) { visibility: hidden }
  .depth-1 .label { padding-left: .5em }
  .depth-2 .label { padding-left: 1em }
  .depth-3 .label, .depth-4 .label { padding-left: 1.5em }
}
`;
