'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { eachCase } = require('../support/cases');
const { NODE, succeed } = require('../support/child');
const { NO_WASM } = require('../../scripts/wasm');
const { version } = require('../../package.json');
const { WASM_FILE, needsWasm } = require('../support/engines');
const { PACKAGE, temporaryFolder } = require('../support/folders');

const PLATFORM = `${process.platform}-${process.arch}`;
const named = suffix => `taskcluster-lib-scopes.${PLATFORM}${suffix}.node`;
const onLinux = { skip: process.platform !== 'linux' && 'only Linux has two binaries' };

const SCRIPT = `
try {
  const { engine, patternMatch } = require('./');
  const files = Object.keys(require.cache).map(file => path.basename(file)).filter(name => /wasm|\\.node$/.test(name));
  console.log(JSON.stringify({ engine, answer: patternMatch('a*', 'ab'), files }));
} catch ({ message }) {
  console.log(JSON.stringify({ message }));
}`;

/** What comes of requiring the package in a new process. */
function load(cwd, forced, flags = []) {
  const env = { ...process.env, TASKCLUSTER_LIB_SCOPES_ENGINE: forced };
  return JSON.parse(succeed(NODE, [...flags, '-e', SCRIPT], { cwd, env }));
}

/** A copy of the package with these engines, by their names in the copy. */
function packageWith(t, engines, files) {
  const folder = temporaryFolder(t, files);
  for (const [to, from] of Object.entries({ 'index.js': 'index.js', js: 'js', ...engines })) {
    fs.cpSync(path.join(PACKAGE, from), path.join(folder, to), { recursive: true });
  }
  return folder;
}

test('it takes the binary, and reads nothing of WebAssembly', () => {
  eachCase([undefined, '', 'native'], forced => {
    const { engine, files } = load(PACKAGE, forced);
    assert.equal(engine, 'native');
    assert.match(files.join(), /^[^,]+\.node$/);
  });
});

test('told to use WebAssembly, it loads no binary', needsWasm, () => {
  assert.deepEqual(load(PACKAGE, 'wasm'), { engine: 'wasm', answer: true, files: [WASM_FILE, 'wasm.js'] });
});

test('whichever binary loads is used, under either name', onLinux, t => {
  const [binary] = load(PACKAGE).files;
  eachCase(
    [
      ['-gnu', '-musl'],
      ['-musl', '-gnu'],
    ],
    ([working, broken]) => {
      const folder = packageWith(t, { [named(working)]: binary }, { [named(broken)]: 'not a library' });
      assert.deepEqual(load(folder), { engine: 'native', answer: true, files: [named(working)] });
    },
  );
});

test('where no binary loads it takes WebAssembly, unless told not to', needsWasm, t => {
  const folder = packageWith(t, { [WASM_FILE]: WASM_FILE }, { [named('-gnu')]: 'not a library' });
  eachCase(
    [
      [folder, [], 'No binary loads'],
      [PACKAGE, ['--no-addons'], 'may not load addons'],
    ],
    ([cwd, flags, cause]) => {
      assert.equal(load(cwd, undefined, flags).engine, 'wasm');
      assert.match(
        load(cwd, 'native', flags).message,
        new RegExp(`TASKCLUSTER_LIB_SCOPES_ENGINE asks for.*${cause}`, 's'),
      );
    },
  );
});

test('it runs nothing but a binary of the exact name', needsWasm, t => {
  const [binary] = load(PACKAGE).files;
  const planted = 'process.exit(3)';
  eachCase(
    [
      { [`${binary}.js`]: planted },
      { [`${binary}/index.js`]: planted },
      { [`${binary}/package.json`]: { main: 'a.js' }, [`${binary}/a.js`]: planted },
    ],
    files => {
      assert.equal(load(packageWith(t, { [WASM_FILE]: WASM_FILE }, files)).engine, 'wasm');
    },
  );
});

test('an engine that was built for another version is refused', needsWasm, t => {
  // No binary is edited, since arm64 macOS does not load one whose signature is broken.
  const cwd = temporaryFolder(t, {
    'old-binary.js': "process.dlopen = module => { module.exports = { internal: { version: '0.1.2' } }; };",
    'old-wasm.js': `require(${JSON.stringify(`${PACKAGE}/js/engine/wasm.js`)}).startWasm = () => ({ internal: { version: '0.1.2' } });`,
  });
  const loadWith = (file, forced) => load(PACKAGE, forced, ['--require', path.join(cwd, file)]);
  const refusal = `built for 0.1.2, and this package is ${version}`;
  assert.equal(loadWith('old-binary.js').engine, 'wasm');
  assert.ok(loadWith('old-binary.js', 'native').message.includes(refusal));
  assert.ok(loadWith('old-wasm.js', 'wasm').message.includes(refusal));
});

test('an engine that is forced and missing, or unknown, is an error', t => {
  const [binary] = load(PACKAGE).files;
  assert.match(
    load(packageWith(t, { [binary]: binary }, { [WASM_FILE]: NO_WASM }), 'wasm').message,
    /asks for.*left out of this build/s,
  );
  assert.match(load(PACKAGE, 'constructor').message, /must be "native" or "wasm", not "constructor"/);
});

test('if nothing loads, the error names the platform, the attempts and the way to build', onLinux, t => {
  const files = { [named('-gnu')]: 'not a library', 'taskcluster-lib-scopes.plan9-mips.node': '' };
  const folder = packageWith(t, {}, files);
  const { message } = load(folder);
  for (const part of [PLATFORM, `${named('-gnu')}: `, `${named('-musl')}: no such file`, `--prefix "${folder}"`]) {
    assert.ok(message.includes(part), message);
  }
  assert.doesNotMatch(message, /plan9/);
});

test('where flags turn both engines off, the error names them, and does not advise a build', needsWasm, () => {
  const { message } = load(PACKAGE, undefined, ['--jitless', '--no-addons']);
  assert.match(message, /--jitless.*--no-addons/s);
  assert.doesNotMatch(message, /Rust/);
});

test('a CPU profile gives native calls a neutral name, and the functions keep their own', () => {
  const script = `const { validScope } = require('./js/engine').engine;
    const session = new inspector.Session();
    session.connect();
    session.post('Profiler.enable');
    session.post('Profiler.start');
    for (const long = 'a'.repeat(1e6), end = Date.now() + 200; Date.now() < end; ) validScope(long);
    session.post('Profiler.stop', (_, { profile }) => {
      console.log(JSON.stringify([validScope.name, ...profile.nodes.map(node => node.callFrame.functionName)]));
    });`;
  const env = { ...process.env, TASKCLUSTER_LIB_SCOPES_ENGINE: 'native' };
  const [own, ...profiled] = JSON.parse(succeed(NODE, ['-e', script], { cwd: PACKAGE, env }));
  assert.equal(own, 'validScope');
  assert.ok(profiled.includes('(native call)') && !profiled.includes('rolesGranting'), String(profiled));
});
