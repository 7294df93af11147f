'use strict';

// Builds the addon for this machine, and WebAssembly if it can, into the project's root. With `--native` it
// builds only the addon.

const fs = require('node:fs');
const path = require('node:path');
const { compile } = require('./compile');
const { ROOT, main, output } = require('./tools');
const { NEEDS, NO_WASM, WASM_FILE, buildWasm, canBuildWasm, hasWasm } = require('./wasm');

/** Rust's name for this machine. */
function requireRust() {
  const host = output('cargo', ['-vV'])?.match(/^host: (.+)$/m)?.[1];
  if (host === undefined) {
    throw new Error(
      'building from source needs Rust 1.88 or later, and `cargo` was not found. Install it from https://rustup.rs',
    );
  }
  return host;
}

/**
 * Replaces the file in one step, since a running process may have the old one mapped.
 * @param {string} name
 * @param {Buffer | string} content
 */
function install(name, content) {
  const to = path.join(ROOT, name);
  const temporary = `${to}.${process.pid}`;
  fs.writeFileSync(temporary, content);
  fs.renameSync(temporary, to);
}

function buildNative() {
  const host = requireRust();
  const library = compile({ target: host });
  // One of the names that js/engine/native.js tries.
  const { platform, arch } = process;
  const abi = platform === 'linux' ? (host.includes('musl') ? '-musl' : '-gnu') : platform === 'win32' ? '-msvc' : '';
  install(`taskcluster-lib-scopes.${platform}-${arch}${abi}.node`, fs.readFileSync(library));
  if (!hasWasm(ROOT)) {
    install(WASM_FILE, NO_WASM);
  }
}

function build() {
  buildNative();
  if (canBuildWasm()) {
    install(WASM_FILE, buildWasm());
  } else {
    console.error(`taskcluster-lib-scopes: skipped the WebAssembly engine, which needs ${NEEDS}`);
  }
}

module.exports = { build, requireRust };

if (require.main === module) {
  main(process.argv.includes('--native') ? buildNative : build);
}
