'use strict';

// What JS and Rust each write down, and must agree on.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { eachCase } = require('../support/cases');
const { PACKAGE } = require('../support/folders');
const { bare } = require('../support/subjects');

const { VERSION } = require(`${PACKAGE}/js/engine/version`);
const { ALL_OF, ANY_OF, cross, listToken, wordsOf } = require(`${PACKAGE}/js/crossing/packed`);

test('the version', () => {
  assert.deepEqual([require(`${PACKAGE}/package.json`).version, bare.internal.version], [VERSION, VERSION]);
});

test('each type of value reaches Rust as that type', () => {
  const values = {
    'a string': '',
    'the number 1.5': 1.5,
    'an object': {},
    null: null,
    undefined: undefined,
    'a boolean': true,
    'a symbol': Symbol(),
    'a function': () => {},
    'a bigint': 1n,
  };
  eachCase(Object.entries(values), ([got, value]) => {
    assert.throws(() => bare.normalizeScopeSet(value), { reason: `expected an array, got ${got}` });
  });
});

test('each constant reaches JS as that constant', () => {
  const answers = [
    bare.validScope('a'),
    bare.validScope('\n'),
    bare.removeGivenScopes(['a'], 'a'),
    bare.scopesSatisfying([], 'a'),
  ];
  assert.deepEqual(answers, [true, false, null, undefined]);
});

test('the tokens of a packed call, in the example of wire.rs', () => {
  const tokens = [listToken(ALL_OF, 2), 'a', listToken(ANY_OF, 2), 'b', 'c'];
  assert.deepEqual(tokens, [9, 'a', 10, 'b', 'c']);
  const reply = (name, held) => {
    const words = wordsOf(cross(bare.internal.packed[name], [...tokens, ...held, tokens.length]));
    return [...words.subarray(0, words[0] + 1)];
  };
  assert.deepEqual(reply('satisfying', ['a*', 'c']), [2, 1, 4]);
  assert.deepEqual(reply('missing', ['a*']), [3, 10, 12, 16]);
});
