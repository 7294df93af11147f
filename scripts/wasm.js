'use strict';

// Builds the WebAssembly engine, as a JS module that every runtime and bundler can read.

const fs = require('node:fs');
const path = require('node:path');
const { bytesToText } = require('../js/engine/module-text');
const { crossBuild, hasRustupTarget, missingRust } = require('./cross');
const { output } = require('./tools');

const TARGET = 'wasm32-unknown-unknown';
const WASM_FILE = 'taskcluster-lib-scopes.wasm.js';
const NEEDS = `\`rustup target add ${TARGET}\``;

/** Stands in for a module that was skipped. A bundler would leave a `require` of a missing file to run time. */
const NO_WASM = '// @ts-nocheck\nmodule.exports = null;\n';

/** @param {string} folder a copy of the package */
function hasWasm(folder) {
  const size = fs.statSync(path.join(folder, WASM_FILE), { throwIfNoEntry: false })?.size ?? 0;
  return size > NO_WASM.length;
}

/** Debian's Rust comes without a linker for WebAssembly, and rustup's has one for every target. */
const rustupLinker = () => path.join(output('rustc', ['--print', 'target-libdir']) ?? '', '../bin/rust-lld');

const canBuildWasm = () =>
  hasRustupTarget(TARGET) || (missingRust(TARGET).length === 0 && fs.existsSync(rustupLinker()));

const missingForWasm = () => missingRust(TARGET);

/**
 * Returns the text of the JS module.
 * @param {string[]} [args] for cargo
 */
function buildWasm(args = []) {
  const flags = hasRustupTarget(TARGET) ? [] : [`-Clinker=${rustupLinker()}`];
  const standardLibrary = ['-Zbuild-std=std,panic_abort', '-Zbuild-std-features='];
  const library = crossBuild({ target: TARGET, profile: 'wasm', args, flags }, standardLibrary);
  const text = bytesToText(fs.readFileSync(library));
  return `module.exports = ${JSON.stringify(text)};\n`;
}

module.exports = { NEEDS, NO_WASM, WASM_FILE, buildWasm, canBuildWasm, hasWasm, missingForWasm };
