'use strict';

// Says how the library and the command are compiled, for this machine and for every other target.

const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { ROOT, output, run } = require('./tools');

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
 * A panic's message has the path of its source file. These keep the builder's own folders out of such paths.
 * @param {NodeJS.ProcessEnv} env
 */
function pathFlags(env) {
  const names = [
    [output(env.RUSTC ?? 'rustc', ['--print', 'sysroot']), 'rust'],
    [env.CARGO_HOME ?? path.join(os.homedir(), '.cargo'), 'cargo'],
  ];
  return names.flatMap(([folder, name]) => (folder ? `--remap-path-prefix=${folder}=${name}` : []));
}

/**
 * Adds flags for every crate to the user's own. Cargo reads them from the first of four places that has any: two
 * variables, and the target's table and `[build]` in its configuration. A table's variable adds to that table.
 * @param {string[]} flags
 * @param {string} ofTable
 * @param {NodeJS.ProcessEnv} env
 */
function withFlags(flags, ofTable, env) {
  const name = ['CARGO_ENCODED_RUSTFLAGS', 'RUSTFLAGS'].find(one => env[one] !== undefined) ?? ofTable;
  const separator = name === 'CARGO_ENCODED_RUSTFLAGS' ? '\x1f' : ' ';
  // Cargo would take a folder with a space in its name for two flags.
  const whole = flags.filter(flag => !flag.includes(separator));
  return { ...env, [name]: [env[name], ...whole].filter(Boolean).join(separator) };
}

/**
 * Cargo has to see musl's flag itself, or it refuses to start. So that goes to the target's table, which nothing hides.
 * @param {string} target
 * @param {NodeJS.ProcessEnv} env
 */
const environmentFor = (target, env) =>
  target.includes('musl')
    ? withFlags(
        [DYNAMIC_MUSL, ...pathFlags(env)],
        `CARGO_TARGET_${target.toUpperCase().replaceAll('-', '_')}_RUSTFLAGS`,
        env,
      )
    : withFlags(pathFlags(env), 'CARGO_BUILD_RUSTFLAGS', env);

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
    env: environmentFor(target, env),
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

/**
 * How to build the command for shipping, and the folder of its binary. That has the C runtime linked in.
 * @param {string} target
 */
function forCommand(target) {
  const flags = [...(target.includes('apple') ? [] : ['-Ctarget-feature=+crt-static']), ...pathFlags(process.env)];
  const targetDir = path.join(TARGET_DIR, 'command');
  return {
    args: ['--release', '--locked', `--target=${target}`, `--target-dir=${targetDir}`],
    env: withFlags(flags, 'CARGO_BUILD_RUSTFLAGS', process.env),
    folder: path.join(targetDir, target, 'release'),
  };
}

module.exports = { commandFor, compile, forCommand };
