'use strict';

// Installs that build from source.

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { succeed } = require('../support/child');
const { ROOT, fixture, temporaryFolder } = require('../support/folders');
const { cleanCopy, gitUrl } = require('./checkout');

const service = t => temporaryFolder(t, { 'package.json': {}, 'consumer.mjs': fixture('consumer.mjs') });

/** Returns what the install printed. */
function assertInstalls(t, specifier, env) {
  const cwd = service(t);
  const printed = succeed('sh', ['-c', 'npm install --foreground-scripts "$0" 2>&1', specifier], { cwd, env });
  assert.match(succeed(process.execPath, ['consumer.mjs'], { cwd }), /^taskcluster-lib-scopes\..*\.node$/);
  return printed;
}

test('npm installs from a git URL', t => {
  assertInstalls(t, `git+${gitUrl(t)}`);
});

test('the program in docs/rust.md builds from a git URL, and prints what the page says', t => {
  const page = fs.readFileSync(path.join(ROOT, 'docs/rust.md'), 'utf8');
  const block = language => page.match(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\`$`, 'ms'))[1];
  const cwd = temporaryFolder(t, {
    'Cargo.toml': '[package]\nname = "program"\nedition = "2024"\n',
    'src/main.rs': block('rust'),
    'roles.json': fs.readFileSync(path.join(ROOT, 'examples/deployment/roles.json'), 'utf8'),
  });
  succeed('sh', ['-c', block('sh').replace('URL', gitUrl(t))], { cwd });
  assert.equal(succeed('cargo', ['run', '--quiet'], { cwd }), block('text').trim());
});

test('npm installs from a folder, and says so if it has to skip WebAssembly', t => {
  // Rust as it is, but with no library for that target and no linker for one that is built.
  const rustc = `#!/bin/sh\n[ "$2" = target-libdir ] || exec "${succeed('which', ['rustc'])}" "$@"\necho /none/lib`;
  const shims = temporaryFolder(t, { rustc });
  fs.chmodSync(path.join(shims, 'rustc'), 0o755);
  const env = { ...process.env, PATH: `${shims}:${process.env.PATH}` };
  assert.match(assertInstalls(t, cleanCopy(t), env), /skipped the WebAssembly engine.*rustup target add/);
});

test('without Rust, the message says so', t => {
  const withoutRust = temporaryFolder(t);
  ['node', 'npm', 'sh'].forEach(command =>
    fs.symlinkSync(succeed('which', [command]), path.join(withoutRust, command)),
  );
  const { status, stderr } = spawnSync('npm', ['install', cleanCopy(t)], {
    cwd: service(t),
    env: { ...process.env, PATH: withoutRust },
    encoding: 'utf8',
  });
  assert.notEqual(status, 0);
  assert.match(stderr, /needs Rust .* https:\/\/rustup\.rs/);
});
