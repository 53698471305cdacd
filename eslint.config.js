import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';

/** Each of these libraries is known to one folder only. */
const libraryHomes = { 'irc-framework': 'irc', lowdb: 'store', cosmiconfig: 'config' };

/** Holds the direction of imports for one folder of src/. */
function importsOf(folder, ...forbidden) {
  const libraries = Object.entries(libraryHomes)
    .filter(([, home]) => home !== folder)
    .map(([library, home]) => ({ regex: `^${library}(/|$)`, message: `Only src/${home}/ imports ${library}.` }));
  return {
    files: [folder ? `src/${folder}/**/*.ts` : 'src/**/*.ts'],
    rules: { 'no-restricted-imports': ['error', { patterns: [...libraries, ...forbidden] }] },
  };
}

const parts = (names, message) => ({ regex: `^(\\.\\./)+(${names.join('|')})(/|\\.js$)`, message });
const outer = ['irc', 'console', 'web', 'cli', 'bot', 'testing', 'config', 'store', 'loader', 'embed'];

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
  importsOf(''),
  importsOf('irc', parts(['plugins'], 'A transport knows no plugin.')),
  importsOf('store'),
  importsOf('config'),
  importsOf('web', parts(['plugins'], 'Plugins add their pages through the public API.')),
  importsOf('core', parts([...outer, 'plugins'], 'core/ knows no transport and no plugin.')),
  importsOf('plugins', parts([...outer, 'core'], 'A built-in plugin imports only api.js, grammar/ and libraries.')),
  importsOf('grammar', parts([...outer, 'core', 'plugins', 'api'], 'grammar/ imports no other folder.'), {
    regex: '^node:(?!path)',
    message: 'grammar/ does no I/O.',
  }),
);
