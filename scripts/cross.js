'use strict';

// Builds for a target other than this machine.

const fs = require('node:fs');
const { compile } = require('./compile');
const { output } = require('./tools');

/** Debian's Rust ships the standard library's source, from which it can build for a target that rustup lacks. */
const DEBIAN_RUST = { rustc: '/usr/bin/rustc', cargo: '/usr/bin/cargo', source: '/usr/lib/rustlib/src/rust/library' };

/** @param {string} target */
const hasRustupTarget = target =>
  fs.existsSync(output('rustc', ['--print', 'target-libdir', '--target', target]) ?? '');

/**
 * The Debian packages that building for the target still needs.
 * @param {string} target
 */
const missingRust = target =>
  hasRustupTarget(target) || Object.values(DEBIAN_RUST).every(file => fs.existsSync(file))
    ? []
    : ['rustc-web', 'cargo-web', 'rust-web-src'];

/**
 * Returns the path of the library.
 * @param {import('./compile').Build} build
 * @param {string[]} standardLibrary arguments for cargo, if that has to be built too
 */
function crossBuild(build, standardLibrary) {
  if (hasRustupTarget(build.target)) {
    return compile(build);
  }
  return compile({
    ...build,
    args: [...(build.args ?? []), ...standardLibrary],
    cargo: DEBIAN_RUST.cargo,
    env: { ...process.env, RUSTC: DEBIAN_RUST.rustc, RUSTC_BOOTSTRAP: '1' },
  });
}

module.exports = { crossBuild, hasRustupTarget, missingRust };
