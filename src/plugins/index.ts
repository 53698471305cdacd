import type { Plugin } from '../api.js';
import admin from './admin.js';
import basics from './basics.js';
import braces from './braces.js';
import gifts from './gifts/index.js';
import log from './logs/log.js';
import search from './logs/search/index.js';
import maze from './maze/index.js';
import doc from './doc/index.js';
import points from './points/index.js';
import run from './run/index.js';
import solvers from './solvers/index.js';
import quiz from './quiz/index.js';

/** These need setting up, so they run only when the configuration names them. */
export const offUntilConfigured: readonly Plugin[] = [log, run];

/** Every built-in plugin, in the order in which `help` lists them. */
const builtIns: readonly Plugin[] = [
  basics,
  points,
  gifts,
  maze,
  braces,
  solvers,
  quiz,
  doc,
  search,
  admin,
  // Those that are off by default come last.
  ...offUntilConfigured,
];

export default builtIns;
