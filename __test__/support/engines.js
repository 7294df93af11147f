'use strict';

const path = require('node:path');
const { WASM_FILE, hasWasm } = require('../../scripts/wasm');
const { PACKAGE } = require('./folders');
const { needs } = require('./tools');

/** The options of a test that needs WebAssembly. */
const needsWasm = needs(hasWasm(PACKAGE), 'WebAssembly was not built');

/** The package afresh, on this engine. */
function loadOn(engine) {
  const isOurs = file => file === path.join(PACKAGE, 'index.js') || file.startsWith(path.join(PACKAGE, 'js/'));
  Object.keys(require.cache)
    .filter(isOurs)
    .forEach(file => delete require.cache[file]);
  process.env.TASKCLUSTER_LIB_SCOPES_ENGINE = engine;
  return require(PACKAGE);
}

module.exports = { WASM_FILE, loadOn, needsWasm };
