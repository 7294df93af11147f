'use strict';

const js = require('@eslint/js');
const globals = require('globals');

/** The folders of cli/ that each may require, beside common/. The top of cli/main.js says what they do. */
const MAY_REQUIRE = {
  commands: ['output', 'answers', 'deployment', 'refusals', 'tasks', 'remote', 'input'],
  output: [],
  options: ['input'],
  answers: ['deployment', 'roles', 'refusals', 'tasks'],
  deployment: ['roles', 'remote', 'input'],
  roles: [],
  refusals: ['input'],
  tasks: ['input'],
  remote: ['input'],
  input: [],
  common: [],
};

/** Holds imports to one direction, keeps the library out of output/, and printing out of the rest. */
function layerRules([folder, allowed]) {
  const isOutput = folder === 'output';
  const others = Object.keys(MAY_REQUIRE).filter(other => ![folder, 'common', ...allowed].includes(other));
  // A selector cannot have a slash, so `.` stands for it. The library is `../../index.js`.
  const paths = [...others.map(other => `${other}\\W`), 'main\\.js', ...(isOutput ? ['index\\.js'] : [])];
  const forbidden = {
    selector: `CallExpression[callee.name='require'] > Literal[value=/^(\\.\\..)+(${paths.join('|')})/]`,
    message: `cli/${folder}/ may not require this.`,
  };
  const printing = ['stdout', 'stderr'].map(property => ({ object: 'process', property }));
  return {
    files: [`cli/${folder}/**`],
    rules: {
      'no-restricted-syntax': ['error', forbidden],
      'no-restricted-properties': ['error', { object: 'process', property: 'env' }, ...printing],
      'no-console': 'error',
      ...(isOutput && { 'no-restricted-properties': 'off' }),
    },
  };
}

module.exports = [
  { ignores: ['**/target/', '*.wasm.js'] },
  js.configs.recommended,
  {
    languageOptions: { sourceType: 'commonjs', globals: globals.node },
    rules: { curly: 'error', eqeqeq: 'error', 'no-var': 'error', 'prefer-const': 'error', strict: 'error' },
  },
  { files: ['**/*.mjs'], languageOptions: { sourceType: 'module' } },
  ...Object.entries(MAY_REQUIRE).map(layerRules),
  // Holes are among the inputs under test.
  { files: ['__test__/**'], rules: { 'no-sparse-arrays': 'off' } },
];
