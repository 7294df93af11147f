'use strict';

// Release builds with one more export, which overflows an integer.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { requireRust } = require('../../scripts/build');
const { compile } = require('../../scripts/compile');
const { buildForMusl } = require('../../scripts/musl');
const { startWasm } = require('../../js/engine/wasm');
const { buildWasm } = require('../../scripts/wasm');
const { filler } = require('../support/builders');
const { MUSL_NODE, needsMusl, succeed } = require('../support/child');
const { temporaryFolder } = require('../support/folders');

const PROBE = ['--features', 'panic-probe'];

const SCRIPT = `
const addon = require('./probe.node');
try {
  addon.internal.packed.overflow(1);
} catch (error) {
  console.log(error instanceof Error, error.message);
}
console.log(addon.scopesSatisfying(['a*'], 'ab').join());
`;

function assertSurvives(t, node, library) {
  const cwd = temporaryFolder(t, { 'script.js': SCRIPT });
  fs.copyFileSync(library, path.join(cwd, 'probe.node'));
  assert.equal(succeed(node, ['script.js'], { cwd }), 'true taskcluster-lib-scopes: attempt to add with overflow\nab');
}

test('a panic becomes a JS error, and the next call works', t => {
  assertSurvives(t, process.execPath, compile({ target: requireRust(), args: PROBE }));
});

test('the same on musl', needsMusl, t => {
  assertSurvives(t, MUSL_NODE, buildForMusl(PROBE));
});

test('on WebAssembly a panic fails its call and those around it, and tables outlive it', t => {
  const engine = startWasm(require(path.join(temporaryFolder(t, { 'probe.js': buildWasm(PROBE) }), 'probe.js')));
  const { compileSet, overflow, satisfiesShortScope } = engine.internal.packed;
  const [table] = compileSet(filler(50));
  const hidesPanic = {
    get AllOf() {
      assert.throws(() => overflow(1), /overflow/);
      return [];
    },
  };
  for (let round = 0; round < 300; round++) {
    assert.equal(satisfiesShortScope(table, 'filler:7'), true);
    assert.throws(() => overflow(1), { message: 'taskcluster-lib-scopes: attempt to add with overflow' });
    assert.throws(() => engine.satisfiesExpression([], hidesPanic), /a nested call failed/);
  }
  assert.deepEqual(engine.scopesSatisfying(['a*'], 'ab'), ['ab']);
});
