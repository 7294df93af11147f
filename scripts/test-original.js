'use strict';

// Runs the test files of a checkout of the original library, unchanged, against this package.

const fs = require('node:fs');
const Module = require('node:module');
const path = require('node:path');
const nodeTest = require('node:test');
const { ROOT, main } = require('./tools');

/** Supplies the globals of mocha's TDD interface. */
function defineMochaGlobals() {
  /** @param {(name: string, body?: any) => unknown} register */
  const withCallback = register => (/** @type {string} */ name, /** @type {Function | undefined} */ body) =>
    // Mocha passes `done` first; node:test passes it after a context.
    register(name, body?.length ? (/** @type {unknown} */ _, /** @type {unknown} */ done) => body(done) : body);
  Object.assign(globalThis, {
    suite: nodeTest.describe,
    test: withCallback(nodeTest.it),
    suiteSetup: nodeTest.before,
    suiteTeardown: nodeTest.after,
    setup: nodeTest.beforeEach,
    teardown: nodeTest.afterEach,
  });
}

/**
 * Gives the checkout's tests this package in place of their own, and our lodash.
 * @param {string} checkout
 */
function redirectRequires(checkout) {
  const library = require(path.resolve(process.env.TEST_PACKAGE ?? ROOT));
  const lodash = require(require.resolve('lodash'));
  const tests = path.join(checkout, 'test') + path.sep;
  const original = Module.prototype.require;
  Module.prototype.require = function (/** @type {string} */ id) {
    if (this.filename?.startsWith(tests)) {
      const [folder] = path.relative(checkout, path.resolve(this.path, id)).split(path.sep);
      if (id.startsWith('.') && ['', 'src', 'lib'].includes(folder)) {
        return library;
      }
      if (id === 'lodash') {
        return lodash;
      }
    }
    return original.call(this, id);
  };
}

main(() => {
  if (process.argv.length !== 3) {
    throw new Error('usage: npm run test:original -- <a checkout of the original>');
  }
  // npm runs scripts in the package's root, and names the folder that the user was in.
  const checkout = fs.realpathSync(path.resolve(process.env.INIT_CWD ?? '', process.argv[2]));
  const folder = path.join(checkout, 'test');
  const files = fs.existsSync(folder) ? fs.readdirSync(folder).filter(name => name.endsWith('_test.js')) : [];
  if (files.length === 0) {
    throw new Error(`found no test/*_test.js in ${checkout}`);
  }
  defineMochaGlobals();
  redirectRequires(checkout);
  files.forEach(name => require(path.join(folder, name)));
});
