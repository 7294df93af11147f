'use strict';

// Each tool gets no option for this package, and what it makes runs with nothing else installed.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { eachCase } = require('../support/cases');
const { MUSL_NODE, needsMusl, succeed } = require('../support/child');
const { fixture, temporaryFolder } = require('../support/folders');
const { GLIBC, install, name, tool, webpack } = require('./service');

const ANSWERS = [['secrets:ci/key'], 'secrets:prod/key', true];

/** Each writes the folder `dist`, and the script to run in it is `index.js`. */
const TRACERS = {
  ncc: cwd => succeed(tool('ncc'), ['build', 'index.js', '--no-cache'], { cwd }),
  nft: cwd => succeed(tool('nft'), ['build', 'index.js'], { cwd }),
};

const BUNDLERS = {
  esbuild: cwd => succeed(tool('esbuild'), ['index.js', '--bundle', '--platform=node', '--outdir=dist'], { cwd }),
  'esbuild, as an ES module': cwd => {
    succeed(tool('esbuild'), ['index.js', '--bundle', '--platform=node', '--format=esm', '--outdir=dist'], { cwd });
    fs.writeFileSync(path.join(cwd, 'dist/package.json'), '{"type": "module"}');
  },
  'esbuild, for no platform': cwd => {
    succeed(tool('esbuild'), ['index.js', '--bundle', '--platform=neutral', '--outdir=dist'], { cwd });
    fs.writeFileSync(path.join(cwd, 'dist/package.json'), '{"type": "module"}');
  },
  webpack: cwd => webpack(cwd, { target: 'node', entry: './index.js' }),
};

function bundled(t, bundle) {
  const service = install(t, { 'index.js': fixture('service.js') });
  bundle(service);
  const cwd = temporaryFolder(t);
  fs.cpSync(path.join(service, 'dist'), cwd, { recursive: true });
  fs.rmSync(path.join(service, 'node_modules'), { recursive: true });
  return (node = process.execPath) => JSON.parse(succeed(node, ['index.js'], { cwd }));
}

for (const [label, trace] of Object.entries(TRACERS)) {
  test(`${label} takes the binaries along`, async t => {
    const run = bundled(t, trace);
    assert.deepEqual(run(), ['native', ...ANSWERS]);
    await t.test('the one for musl too', needsMusl, () => assert.deepEqual(run(MUSL_NODE), ['native', ...ANSWERS]));
  });
}

for (const [label, bundle] of Object.entries(BUNDLERS)) {
  test(`${label} makes a service that runs on WebAssembly`, t => {
    assert.deepEqual(bundled(t, bundle)(), ['wasm', ...ANSWERS]);
  });
}

for (const [label, bundle] of Object.entries(BUNDLERS)) {
  test(`what ${label} makes runs nothing from the folders above it`, t => {
    const service = install(t, { 'index.js': fixture('service.js') });
    bundle(service);
    const outside = temporaryFolder(t, { [`${GLIBC}.js`]: 'process.exit(3)' });
    // The second has the layout of the package itself.
    eachCase(['app/dist', 'js/engine'], folder => {
      const cwd = path.join(outside, folder);
      fs.cpSync(path.join(service, 'dist'), cwd, { recursive: true });
      assert.equal(JSON.parse(succeed(process.execPath, ['index.js'], { cwd }))[0], 'wasm');
      fs.cpSync(path.join(service, 'node_modules', name, GLIBC), path.join(outside, GLIBC));
      assert.equal(JSON.parse(succeed(process.execPath, ['index.js'], { cwd }))[0], 'wasm');
    });
  });
}
