'use strict';

// Builds the addon for this machine, into the project's root.

const fs = require('node:fs');
const path = require('node:path');
const { ROOT, main, output, run } = require('./tools');

const NAPI_CLI = path.join(ROOT, 'node_modules/@napi-rs/cli/dist/cli.js');
const TARGET_DIR = path.join(ROOT, 'target');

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
 * @param {string} from
 * @param {string} to
 */
function install(from, to) {
  const temporary = `${to}.${process.pid}`;
  fs.copyFileSync(from, temporary);
  fs.renameSync(temporary, to);
}

function buildWithNapi() {
  const folder = path.join(TARGET_DIR, 'napi');
  fs.rmSync(folder, { recursive: true, force: true });
  run(process.execPath, [
    NAPI_CLI,
    'build',
    '--release',
    '--platform',
    '--no-js',
    '--output-dir',
    folder,
    '--',
    '--locked',
  ]);
  for (const name of fs.readdirSync(folder).filter(name => name.endsWith('.node'))) {
    install(path.join(folder, name), path.join(ROOT, name));
  }
}

/**
 * For an installed package or a linked folder, which have no dev dependencies.
 * @param {string} host
 */
function buildWithCargo(host) {
  // A musl target links statically unless told otherwise, and then cannot make a library.
  const flags = `${process.env.RUSTFLAGS ?? ''} ${host.includes('musl') ? '-C target-feature=-crt-static' : ''}`;
  run('cargo', ['build', '--release', '--locked', '--target', host, '--target-dir', TARGET_DIR], {
    env: { ...process.env, RUSTFLAGS: flags.trim() },
  });
  const folder = path.join(TARGET_DIR, host, 'release');
  const [library] = fs.readdirSync(folder).filter(name => /taskcluster_lib_scopes\.(so|dylib|dll)$/.test(name));
  const abi = host.match(/-(gnu|musl|msvc)\w*$/)?.[0] ?? '';
  install(
    path.join(folder, library),
    path.join(ROOT, `taskcluster-lib-scopes.${process.platform}-${process.arch}${abi}.node`),
  );
}

function build() {
  const host = requireRust();
  if (fs.existsSync(NAPI_CLI)) {
    buildWithNapi();
  } else {
    buildWithCargo(host);
  }
}

module.exports = { build, requireRust };

if (require.main === module) {
  main(build);
}
