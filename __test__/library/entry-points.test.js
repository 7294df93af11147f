'use strict';

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { eachCase } = require('../support/cases');
const { bare, main, reference, v1 } = require('../support/subjects');

const FUNCTIONS = Object.keys(reference).sort();

test('each entry exports what it promises and no more', () => {
  assert.equal(FUNCTIONS.length, 14);
  assert.deepEqual(Object.keys(main).sort(), ['RoleResolver', 'ScopeSet', 'engine', ...FUNCTIONS]);
  assert.deepEqual(Object.keys(v1).sort(), FUNCTIONS);
  assert.deepEqual(Object.keys(bare).sort(), ['internal', ...FUNCTIONS]);
});

for (const specifier of ['taskcluster-lib-scopes', 'taskcluster-lib-scopes/v1']) {
  test(`${specifier} has default and named imports`, async () => {
    const required = require(specifier);
    const imported = await import(specifier);
    assert.equal(imported.default, required);
    eachCase(Object.keys(required), name => {
      assert.equal(imported[name], required[name], name);
      assert.equal(required[name].name, name === 'engine' ? undefined : name);
    });
  });
}

test('functions work unbound, and ignore the extra arguments of array methods', () => {
  const { normalizeScopeSet, scopeCompare, simplifyScopeExpression, validExpression, validScope } = main;
  assert.deepEqual(['b', 'a', 'a*'].sort(scopeCompare), ['a*', 'a', 'b']);
  assert.deepEqual(['a', '\n', 1].map(validScope), [true, false, false]);
  assert.deepEqual([['a*', 'a'], []].map(normalizeScopeSet), [['a*'], []]);
  assert.deepEqual(['a', { AllOf: [] }].map(validExpression), [true, true]);
  assert.deepEqual([{ AllOf: ['a'] }, 'b'].map(simplifyScopeExpression), ['a', 'b']);
  assert.deepEqual([['a'], ['b'], ['a*']].reduce(main.mergeScopeSets), ['a*', 'b']);
});

test('assertion errors are instances of the class in node:assert', () => {
  assert.throws(() => main.validExpression({}), assert.AssertionError);
  assert.throws(() => main.satisfiesExpression(null, 'a'), assert.AssertionError);
});

test('on a Node without getBuiltinModule, assertion errors keep their properties', t => {
  const { getBuiltinModule } = process;
  t.after(() => Object.assign(process, { getBuiltinModule }));
  delete process.getBuiltinModule;
  assert.throws(() => main.validExpression({}), { name: 'AssertionError', code: 'ERR_ASSERTION', operator: '==' });
});
