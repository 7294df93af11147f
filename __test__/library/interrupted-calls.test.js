'use strict';

// A timeout of `vm`, like Ctrl-C in the REPL, stops a call at any point, and runs no `catch` or `finally`.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const vm = require('node:vm');
const { filler } = require('../support/builders');
const { bare, main } = require('../support/subjects');

const roles = filler(300, 'role:').map(roleId => ({ roleId, scopes: filler(20, `${roleId}:scope:`) }));
const resolver = new main.RoleResolver(roles);
const many = filler(5000);
const held = new main.ScopeSet(many);

/** Runs `work` again and again, until the timeout stops it. */
function interrupt(work, timeout) {
  assert.throws(() => vm.runInNewContext('for (let i = 0; ; i++) work(i);', { work }, { timeout }), {
    code: 'ERR_SCRIPT_EXECUTION_TIMEOUT',
  });
}

function assertWorks() {
  assert.deepEqual([main.validScope('a'), held.satisfies('filler:7'), held.satisfies('other')], [true, true, false]);
  assert.deepEqual(resolver.rolesGranting('role:7:scope:3'), ['role:7']);
  assert.equal(resolver.expand(['assume:role:7', 'other']).length, 22);
  assert.deepEqual(bare.scopesSatisfying(['a*'], { AnyOf: ['ab', 'b'] }), ['ab']);
}

const neverReturns = {
  get AllOf() {
    for (;;) {
      // Until the timeout.
    }
  },
};

const WORK = {
  rolesGranting: () => resolver.rolesGranting('role:7:scope:3'),
  expand: i => resolver.expand(['assume:role:*', `assume:${i}`]),
  'building a set': () => new main.ScopeSet(many).diff(held),
  'a plain function': () => bare.scopeUnion(many.toReversed(), ['a']),
  'a getter': () => bare.validExpression(neverReturns),
};

for (const [name, work] of Object.entries(WORK)) {
  test(`the library works after an interruption in ${name}`, () => {
    for (let round = 0; round < 30; round++) {
      interrupt(work, 1 + (round % 10));
      assertWorks();
    }
  });
}

test('interrupted getters do not add up to the limit on nested calls', () => {
  for (let round = 0; round < 450; round++) {
    interrupt(WORK['a getter'], 1);
    assert.equal(main.validScope('a'), true);
  }
});

test('a call whose getter has a nested call interrupted is right, or throws', () => {
  for (const [name, work] of Object.entries(WORK)) {
    const expression = {
      get AllOf() {
        interrupt(work, 3);
        return ['ab', 'b'];
      },
    };
    try {
      assert.equal(bare.removeGivenScopes(['a*'], expression), 'b', name);
    } catch (error) {
      assert.match(error.message, /a nested call failed/, name);
    }
    assertWorks();
  }
});
