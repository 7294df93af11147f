'use strict';

const js = require('@eslint/js');
const globals = require('globals');

module.exports = [
  { ignores: ['**/target/', '*.wasm.js'] },
  js.configs.recommended,
  {
    languageOptions: { sourceType: 'commonjs', globals: globals.node },
    rules: { curly: 'error', eqeqeq: 'error', 'no-var': 'error', 'prefer-const': 'error', strict: 'error' },
  },
  { files: ['**/*.mjs'], languageOptions: { sourceType: 'module' } },
  // Holes are among the inputs under test.
  { files: ['__test__/**'], rules: { 'no-sparse-arrays': 'off' } },
];
