'use strict';

// How the library is compiled.

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { commandFor } = require('../../scripts/compile');
const { eachCase } = require('../support/cases');
const { temporaryFolder } = require('../support/folders');
const { cleanCopy } = require('./checkout');

test("the build optimizes across crates, and keeps the flags of the user's Cargo configuration", t => {
  const cwd = cleanCopy(t);
  fs.mkdirSync(path.join(cwd, '.cargo'));
  fs.writeFileSync(path.join(cwd, '.cargo/config.toml'), '[build]\nrustflags = ["--cfg=from_the_user"]\n');
  const env = { ...process.env, CARGO_TERM_VERBOSE: 'true', RUSTFLAGS: undefined };
  const script = "require('./scripts/compile').compile({ target: require('./scripts/build').requireRust() })";
  const { status, stderr } = spawnSync(process.execPath, ['-e', script], { cwd, env, encoding: 'utf8' });
  assert.equal(status, 0, stderr);
  assert.match(stderr, /--crate-name taskcluster_lib_scopes .* -C lto .*--cfg=from_the_user/);
});

test('each system gets what it needs to load the library, and no other does', () => {
  const needs = { 'x86_64-pc-windows-msvc': '+crt-static', 'aarch64-apple-darwin': 'strip="none"' };
  eachCase([...Object.keys(needs), 'x86_64-unknown-linux-gnu'], target => {
    const { args, env } = commandFor({ target, env: {} });
    const given = Object.values(needs).filter(need => args.some(arg => arg.endsWith(need)));
    assert.deepEqual(given, target in needs ? [needs[target]] : []);
    assert.match(Object.entries(env).join(), /^CARGO_BUILD_RUSTFLAGS,(--remap-path-prefix=\S+ ?)+$/);
  });
});

test("musl links dynamically, beside the user's flags in each of their forms", t => {
  const target = 'x86_64-unknown-linux-musl';
  const flag = '--cfg=from_the_user';
  eachCase(
    [
      [`[target.${target}]\nrustflags = "${flag}"`, {}],
      [`[target.${target}]\nrustflags = ["${flag}"]`, {}],
      ['', { RUSTFLAGS: flag }],
      ['', { CARGO_ENCODED_RUSTFLAGS: flag, RUSTFLAGS: '' }],
      ['', { CARGO_TARGET_X86_64_UNKNOWN_LINUX_MUSL_RUSTFLAGS: flag }],
    ],
    ([config, settings]) => {
      const cwd = temporaryFolder(t, {
        '.cargo/config.toml': config,
        'Cargo.toml': '[package]\nname = "empty"\nedition = "2024"',
        'src/lib.rs': '',
      });
      const { env } = commandFor({ target, env: { ...process.env, RUSTFLAGS: undefined, ...settings } });
      // The command that Cargo runs is enough, so the target need not be installed.
      const args = ['rustc', '--verbose', '--crate-type=cdylib', `--target=${target}`];
      const { stderr } = spawnSync('cargo', args, { cwd, env, encoding: 'utf8' });
      assert.match(stderr, /Running .*--cfg=from_the_user -Ctarget-feature=-crt-static/);
    },
  );
});
