export const CODE = ['.js', '.mjs', '.cjs', '.ts'];
const ENDINGS = ['.yaml', '.yml', '.json', ...CODE];

/** Where the configuration is looked for, in this order. */
export const SEARCH_PLACES = [
  ...ENDINGS.map((ending) => `eggnog.config${ending}`),
  ...['', ...ENDINGS].map((ending) => `.eggnogrc${ending}`),
  'config/eggnog.yaml',
  'package.json',
];
