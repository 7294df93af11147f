'use strict';

// Installs what `npm run package` wrote, outside the checkout.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { test } = require('node:test');
const { textToBytes } = require('../../js/engine/module-text');
const { version } = require('../../package.json');
const { eachCase } = require('../support/cases');
const { MUSL_NODE, needsMusl, succeed } = require('../support/child');
const { ROOT, fixture, temporaryFolder } = require('../support/folders');
const { hasTool, needs, needsTools } = require('../support/tools');
const { GLIBC, MUSL, TARBALL, YARN_SETTINGS, direct, install, name, tool } = require('./service');

const ARM64_NODE = process.env.ARM64_NODE && path.resolve(process.env.ARM64_NODE);
const needsArm64 = needs(
  ARM64_NODE && hasTool('qemu-aarch64'),
  'set ARM64_NODE to an arm64 build of Node, and install qemu-user',
);

for (const installer of ['npm', 'yarn']) {
  test(`${installer} installs it with scripts off`, async t => {
    const cwd = install(t, {}, direct, installer);
    assert.equal(succeed(process.execPath, ['consumer.mjs'], { cwd }), GLIBC);
    await t.test('and the same node_modules runs on musl', needsMusl, () =>
      assert.equal(succeed(MUSL_NODE, ['consumer.mjs'], { cwd }), MUSL),
    );
  });
}

for (const [label, installer, replacement] of [
  [
    'npm overrides, by reference to a dependency,',
    'npm',
    { dependencies: direct.dependencies, overrides: { [name]: `$${name}` } },
  ],
  ['npm overrides, by absolute path,', 'npm', { overrides: { [name]: `file:${TARBALL}` } }],
  ['Yarn resolutions', 'yarn', { resolutions: direct.dependencies }],
]) {
  test(`${label} give it to a package that asks for ^11.0.0`, t => {
    const manifest = { ...replacement, dependencies: { api: 'file:api', ...replacement.dependencies } };
    const cwd = install(
      t,
      {
        'api/package.json': { name: 'api', version: '1.0.0', dependencies: { [name]: '^11.0.0' } },
        'api/consumer.mjs': fixture('consumer.mjs'),
      },
      manifest,
      installer,
    );
    assert.equal(succeed(process.execPath, ['node_modules/api/consumer.mjs'], { cwd }), GLIBC);
  });
}

test("Yarn installs it from the files that Taskcluster's Dockerfile copies", t => {
  const manifest = { workspaces: [], dependencies: { [name]: '^11.0.0' }, resolutions: direct.dependencies };
  const source = install(t, {}, manifest, 'yarn');
  const cwd = temporaryFolder(t, { '.yarnrc.yml': YARN_SETTINGS, 'consumer.mjs': fixture('consumer.mjs') });
  for (const file of ['package.json', 'yarn.lock', '.yarn/vendor']) {
    fs.cpSync(path.join(source, file), path.join(cwd, file), { recursive: true });
  }
  succeed(tool('yarn'), ['workspaces', 'focus', '--all', '--production'], { cwd });
  assert.equal(succeed(process.execPath, ['consumer.mjs'], { cwd }), GLIBC);
});

test('it has the changelog, and the notices of the crates that it links', t => {
  const read = file => fs.readFileSync(path.join(install(t), 'node_modules', name, file), 'utf8');
  assert.ok(read('CHANGELOG.md').includes(`\n## ${version}\n`));
  const notices = read('THIRD-PARTY-NOTICES.txt');
  [/^napi \d/m, /^hashbrown \d/m, /Permission is hereby granted/, /Apache License/].forEach(part =>
    assert.match(notices, part),
  );
  assert.doesNotMatch(notices, /^(proptest|syn|napi-build) /m);
  [/Copyright .* LongYinan/, /Copyright .* Unicode, Inc/].forEach(line => assert.match(notices, line));

  // The standard library's crates are the libraries that come with Rust, but for its own.
  const ofRust = /^(?:std|core|alloc|test|getopts|sysroot|unwind|proc_macro|panic_|rustc_(?:std|literal)|\w+_builtins)/;
  const libraries = fs.readdirSync(succeed('rustc', ['--print', 'target-libdir']));
  const crates = libraries
    .flatMap(file => /^lib(\w+)-.*\.rlib$/.exec(file)?.[1] ?? [])
    .filter(one => !ofRust.test(one));
  assert.ok(crates.includes('gimli'));
  eachCase(crates, crate => assert.match(notices, new RegExp(`^From .*\\b${crate.replaceAll('_', '.')}\\b`, 'm')));
});

test("it has no trace of the builder's folders, and installs no system package", t => {
  const cwd = path.join(install(t), 'node_modules', name);
  const wasm = Buffer.from(textToBytes(require(path.join(cwd, `${name}.wasm.js`))));
  eachCase([...[GLIBC, MUSL].map(file => fs.readFileSync(path.join(cwd, file))), wasm], binary => {
    assert.ok(binary.includes('cargo/registry/'));
    [`${os.homedir()}/.`, `${ROOT}/`].forEach(folder => assert.ok(!binary.includes(folder), folder));
  });
  const scripts = fs.readdirSync(path.join(cwd, 'scripts'));
  eachCase(scripts, file => assert.doesNotMatch(fs.readFileSync(path.join(cwd, 'scripts', file), 'utf8'), /apt-get/));
});

test("Yarn's Plug'n'Play loads the binary", t => {
  const cwd = install(t, { '.yarnrc.yml': YARN_SETTINGS.replace('node-modules', 'pnp') }, direct, 'yarn');
  assert.equal(succeed(tool('yarn'), ['node', '-p', `require('${name}').engine`], { cwd }), 'native');
});

test('it is under 1.5 MB, with stripped binaries, no install step and no dependencies', needsTools('readelf'), t => {
  assert.ok(fs.statSync(TARBALL).size < 1.5e6);
  const cwd = path.join(install(t), 'node_modules', name);
  const manifest = require(path.join(cwd, 'package.json'));
  assert.deepEqual(Object.keys(manifest.scripts), ['build']);
  assert.deepEqual(
    Object.keys(manifest).filter(key => /dependencies/i.test(key)),
    [],
  );
  [GLIBC, MUSL].forEach(binary =>
    assert.doesNotMatch(succeed('readelf', ['--sections', binary], { cwd }), /\.symtab|\.debug_info/),
  );
  // The floor that docs/install.md states.
  const glibcVersions = [...succeed('readelf', ['--version-info', GLIBC], { cwd }).matchAll(/GLIBC_2\.(\d+)/g)].map(
    match => Number(match[1]),
  );
  assert.ok(glibcVersions.length > 0 && Math.max(...glibcVersions) <= 34, glibcVersions.join());
});

test("without its binaries, the command in the loader's error builds one, inside a Cargo workspace", t => {
  const cwd = install(t, { 'Cargo.toml': '[workspace]\nmembers = []\n' });
  const installed = path.join(cwd, 'node_modules', name);
  [GLIBC, MUSL].forEach(binary => fs.rmSync(path.join(installed, binary)));
  const command = succeed(
    process.execPath,
    ['-p', `try { require('${name}') } catch (error) { error.message.split('\\n').at(-1) }`],
    { cwd, env: { ...process.env, TASKCLUSTER_LIB_SCOPES_ENGINE: 'native' } },
  );
  assert.equal(succeed(process.execPath, ['consumer.mjs'], { cwd }), 'wasm');
  succeed('sh', ['-c', command], { cwd });
  assert.equal(succeed(process.execPath, ['consumer.mjs'], { cwd }), GLIBC);
});

test('it holds the library alone', t => {
  const cwd = install(t);
  assert.deepEqual(fs.readdirSync(path.join(cwd, 'node_modules', name, 'crates')), ['scopes']);
  assert.equal(fs.existsSync(path.join(cwd, 'node_modules/.bin/taskcluster-scopes')), false);
});

test('it runs with addons forbidden', t => {
  const cwd = install(t);
  const permission = process.allowedNodeEnvironmentFlags.has('--permission')
    ? '--permission'
    : '--experimental-permission';
  eachCase([['--no-addons'], [permission, `--allow-fs-read=${cwd}/*`]], flags => {
    assert.equal(succeed(process.execPath, [...flags, 'consumer.mjs'], { cwd }), 'wasm');
  });
  const allowed = [permission, `--allow-fs-read=${cwd}/*`, '--allow-addons', 'consumer.mjs'];
  assert.equal(succeed(process.execPath, allowed, { cwd }), GLIBC);
});

test('it runs on arm64', needsArm64, t => {
  const cwd = install(t);
  const emulated = (args, env) =>
    succeed('qemu-aarch64', ['-L', '/usr/aarch64-linux-gnu', ARM64_NODE, ...args], { cwd, env });
  assert.equal(emulated(['-p', 'process.arch']), 'arm64');
  assert.equal(emulated(['consumer.mjs']), 'wasm');
  const env = { ...process.env, NODE_TEST_CONTEXT: undefined, TEST_PACKAGE: path.join(cwd, 'node_modules', name) };
  eachCase(['original-recorded-calls.test.js', 'function-cases.test.js'], file => {
    assert.match(emulated(['--test-reporter=tap', path.join(ROOT, '__test__/library', file)], env), /^# fail 0$/m);
  });
});

test('publint and attw find nothing', () => {
  succeed(tool('publint'), ['run', TARBALL, '--strict']);
  succeed(tool('attw'), [TARBALL]);
});

const TSC = path.join(ROOT, 'node_modules/.bin/tsc');

test('a strict TypeScript consumer compiles', t => {
  const cwd = install(t, {
    'consumer.mts': fixture('consumer.ts'),
    'consumer.cts': fixture('consumer.ts'),
    'consumer.ts': fixture('consumer.ts'),
  });
  const strict = ['--strict', '--noEmit'];
  succeed(TSC, [...strict, '--module', 'node16', '--moduleResolution', 'node16', 'consumer.mts', 'consumer.cts'], {
    cwd,
  });
  succeed(TSC, [...strict, '--module', 'esnext', '--moduleResolution', 'bundler', 'consumer.ts'], { cwd });
});
