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
 * Cargo has to see this flag itself, or it refuses to start. It reads flags from the first of three places that has
 * any, so the flag joins that one. The last is added to what the user's configuration has for the target.
 * @param {string} target
 * @param {NodeJS.ProcessEnv} env
 */
function withDynamicMusl(target, env) {
  const ofTarget = `CARGO_TARGET_${target.toUpperCase().replaceAll('-', '_')}_RUSTFLAGS`;
  const name = ['CARGO_ENCODED_RUSTFLAGS', 'RUSTFLAGS'].find(one => env[one] !== undefined) ?? ofTarget;
  const separator = name === 'CARGO_ENCODED_RUSTFLAGS' ? '\x1f' : ' ';
  return { ...env, [name]: env[name] ? env[name] + separator + DYNAMIC_MUSL : DYNAMIC_MUSL };
}

/**
 * Settings go in arguments, because setting RUSTFLAGS would discard the `rustflags` of the user's Cargo configuration.
 * @param {Build} build
 */
function commandFor({ target, profile = 'release', args = [], flags = [], env = process.env }) {
  return {
    args: [
      // Cargo optimizes across crates only when the library for JS is all that it builds.
      'rustc',
      '--crate-type=cdylib',
      `--profile=${profile}`,
      '--locked',
      `--target=${target}`,
      `--target-dir=${TARGET_DIR}`,
      // With Xcode 27 and Rust 1.97 or older, macOS is reported to refuse a stripped library.
      ...(target.includes('apple') ? [`--config=profile.${profile}.strip="none"`] : []),
      ...args,
      '--',
      // A clean Windows has no VCRUNTIME140.dll.
      ...(target.includes('msvc') ? ['-Ctarget-feature=+crt-static'] : []),
      ...flags,
    ],
    env: target.includes('musl') ? withDynamicMusl(target, env) : env,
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
