'use strict';

// Says how the library is compiled, for this machine and for every other target.

const fs = require('node:fs');
const path = require('node:path');
const { ROOT, run } = require('./tools');

const TARGET_DIR = path.join(ROOT, 'target');

/** Unless told otherwise, a musl target links statically, and then cannot make a library. */
const DYNAMIC_MUSL = '-Ctarget-feature=-crt-static';

/**
 * @typedef {object} Build
 * @property {string} target
 * @property {string} [profile]
 * @property {string[]} [args] for cargo
 * @property {string[]} [flags] for rustc, when it links the library
 * @property {string} [cargo]
 * @property {NodeJS.ProcessEnv} [env]
 */

/**
 * Settings go in arguments, because setting RUSTFLAGS would discard the `rustflags` of the user's Cargo configuration.
 * @param {Build} build
 */
function commandFor({ target, profile = 'release', args = [], flags = [], env = process.env }) {
  const isMusl = target.includes('musl');
  return {
    args: [
      // Cargo optimizes across crates only when the library for JS is all that it builds.
      'rustc',
      '--crate-type=cdylib',
      `--profile=${profile}`,
      '--locked',
      `--target=${target}`,
      `--target-dir=${TARGET_DIR}`,
      // Cargo has to see this one itself, or it refuses to start.
      ...(isMusl ? [`--config=target.${target}.rustflags=["${DYNAMIC_MUSL}"]`] : []),
      // With Xcode 27 and Rust 1.97 or older, macOS is reported to refuse a stripped library.
      ...(target.includes('apple') ? [`--config=profile.${profile}.strip="none"`] : []),
      ...args,
      '--',
      // A clean Windows has no VCRUNTIME140.dll.
      ...(target.includes('msvc') ? ['-Ctarget-feature=+crt-static'] : []),
      ...flags,
    ],
    // Where the user has set RUSTFLAGS, Cargo reads no other flags.
    env: isMusl && env.RUSTFLAGS !== undefined ? { ...env, RUSTFLAGS: `${env.RUSTFLAGS} ${DYNAMIC_MUSL}` } : env,
  };
}

/**
 * Returns the path of the library. It needs no dev dependency, since an installed package has none.
 * @param {Build} build
 */
function compile(build) {
  const { args, env } = commandFor(build);
  run(build.cargo ?? 'cargo', args, { env });
  const folder = path.join(TARGET_DIR, build.target, build.profile ?? 'release');
  const [library] = fs.readdirSync(folder).filter(name => /taskcluster_lib_scopes\.(so|dylib|dll|wasm)$/.test(name));
  return path.join(folder, library);
}

module.exports = { commandFor, compile };
