'use strict';

// Builds for a target other than this machine.

const fs = require('node:fs');
const path = require('node:path');
const { ROOT, output, run } = require('./tools');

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
 * Installs what is missing where it can, as root on Debian, and otherwise says what to install.
 * @param {() => string[]} missingPackages
 * @param {string} needs
 */
function requirePackages(missingPackages, needs) {
  const packages = missingPackages();
  if (packages.length > 0 && process.getuid?.() === 0 && output('apt-get', ['--version']) !== null) {
    console.error(`Installing ${packages.join(', ')}`);
    try {
      run('apt-get', ['update']);
      run('apt-get', ['install', '--yes', '--no-remove', '--no-install-recommends', ...packages]);
    } catch (error) {
      console.error(String(error));
    }
  }
  const stillMissing = missingPackages();
  if (stillMissing.length > 0) {
    throw new Error(`${needs}.\nOn Debian 12 this is enough: apt-get install ${stillMissing.join(' ')}`);
  }
}

/**
 * Returns the folder of what was built.
 * @param {object} build
 * @param {string} build.target
 * @param {string} build.profile
 * @param {string[]} build.flags for rustc
 * @param {string[]} build.args for cargo
 * @param {string[]} build.standardLibrary for cargo, if that has to be built too
 */
function crossBuild({ target, profile, flags, args, standardLibrary }) {
  const folder = path.join(ROOT, 'target/cross');
  const env = { ...process.env, CARGO_ENCODED_RUSTFLAGS: flags.join('\x1f') };
  // Cargo optimizes across crates only when the library for JS is all that it builds.
  const command = [
    'rustc',
    '--crate-type=cdylib',
    `--profile=${profile}`,
    '--locked',
    `--target=${target}`,
    `--target-dir=${folder}`,
    ...args,
  ];
  if (hasRustupTarget(target)) {
    run('cargo', command, { env });
  } else {
    run(DEBIAN_RUST.cargo, [...command, ...standardLibrary], {
      env: { ...env, RUSTC: DEBIAN_RUST.rustc, RUSTC_BOOTSTRAP: '1' },
    });
  }
  return path.join(folder, target, profile);
}

module.exports = { crossBuild, hasRustupTarget, missingRust, requirePackages };
