import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';

/** Each of these libraries is known to one folder only. */
const libraryHomes = { 'irc-framework': 'irc', lowdb: 'store', cosmiconfig: 'config' };

/** The rooms of src/, from the top down. Each imports only from its own floor and from those below. */
const floors = [
  ['cli', 'embed'],
  ['irc', 'console', 'web', 'testing', 'fronts'],
  ['bot', 'bot-info', 'load-plugins'],
  ['plugins', 'config', 'store'],
  ['simulated'],
  ['core', 'site'],
  ['rules'],
  ['host'],
  ['api'],
  ['contract'],
  ['grammar'],
  ['rakudoc'],
  ['observe'],
  ['base'],
];

const rooms = (names, message) => ({ regex: `^(\\.\\./)+(${names.join('|')})(/|\\.js$)`, message });
const noInputOrOutput = { regex: '^node:(?!path)', message: 'A parser does no I/O.' };

/** What a room may not import, besides the floors above it. */
const furtherRules = {
  irc: [rooms(['plugins'], 'A transport knows no plugin.')],
  web: [rooms(['plugins'], 'Plugins add their pages through the public API.')],
  plugins: [
    rooms(
      ['config', 'store', 'simulated', 'core', 'site', 'rules', 'host', 'contract', 'observe'],
      'A built-in plugin imports only api.js, grammar/, rakudoc/, base/ and libraries.',
    ),
  ],
  grammar: [noInputOrOutput],
};

function importsOf(room, floor) {
  const libraries = Object.entries(libraryHomes)
    .filter(([, home]) => home !== room)
    .map(([library, home]) => ({ regex: `^${library}(/|$)`, message: `Only src/${home}/ imports ${library}.` }));
  const above = floors.slice(0, floor).flat();
  const upwards = rooms(above, `${room} imports only from the rooms below it.`);
  const banning = (...patterns) => ({
    'no-restricted-imports': ['error', { patterns: [...libraries, ...patterns, ...(furtherRules[room] ?? [])] }],
  });
  // A file at the top of src/ reaches the rooms by ./ instead.
  const fromTheTop = { ...upwards, regex: upwards.regex.replace('(\\.\\./)+', '\\./') };
  return [
    { files: [`src/${room}/**/*.ts`], rules: floor > 0 ? banning(upwards) : banning() },
    { files: [`src/${room}.ts`], rules: floor > 0 ? banning(fromTheTop) : banning() },
  ];
}

export default defineConfig(
  { ignores: ['dist'] },
  js.configs.recommended,
  ts.configs.recommended,
  // TypeScript and Node itself catch unknown globals.
  { rules: { 'no-undef': 'off', 'no-control-regex': 'off', eqeqeq: 'error' } },
  {
    files: ['src/**/*.ts'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  floors.flatMap((names, floor) => names.flatMap((room) => importsOf(room, floor))),
);
