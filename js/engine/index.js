'use strict';

// Chooses the engine: the native binary where one loads, and WebAssembly otherwise.

/** @import { Engine } from './types' */

const { requireThisVersion } = require('./version.js');

const SETTING = 'TASKCLUSTER_LIB_SCOPES_ENGINE';

/** @type {Record<string, () => Engine>} In order of preference. Neither is read until it is tried. */
const LOADERS = {
  native() {
    // For a browser, package.json has bundlers put an empty module here.
    const { loadNative } = require('./native.js');
    if (!loadNative) {
      throw new Error('A bundle for browsers has no binary.');
    }
    return loadNative();
  },
  wasm() {
    if (typeof WebAssembly === 'undefined') {
      throw new Error('This process has no WebAssembly. In Node, --jitless turns it off.');
    }
    const text = require('../../taskcluster-lib-scopes.wasm.js');
    if (text === null) {
      throw new Error(
        'It was left out of this build. `npm run build` adds it, given the target wasm32-unknown-unknown.',
      );
    }
    return requireThisVersion(require('./wasm.js').startWasm(text));
  },
};

function forcedEngine() {
  try {
    return globalThis.process.env[SETTING];
  } catch {
    // Browsers have no environment, and Deno may forbid reading it.
    return undefined;
  }
}

function choose() {
  const forced = forcedEngine();
  if (forced && !Object.hasOwn(LOADERS, forced)) {
    throw new Error(`${SETTING} must be "native" or "wasm", not ${JSON.stringify(forced)}`);
  }
  const failures = [];
  for (const name of forced ? [forced] : Object.keys(LOADERS)) {
    try {
      return { name, engine: LOADERS[name]() };
    } catch (error) {
      failures.unshift(`${name}: ${Object(error).message}`);
    }
  }
  const wanted = forced ? `the engine that ${SETTING} asks for` : 'either engine';
  throw new Error(`taskcluster-lib-scopes cannot load ${wanted}.\n${failures.join('\n')}`);
}

const { name: engineName, engine } = choose();

module.exports = { engine, engineName };
