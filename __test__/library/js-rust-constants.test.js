'use strict';

// What JS and Rust each write down, and must agree on.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { PACKAGE } = require('../support/folders');
const { bare } = require('../support/subjects');

const { END_BITS, HANDLES, TYPES, valueIn } = require(`${PACKAGE}/js/engine/imports`);
const { VERSION } = require(`${PACKAGE}/js/engine/version`);
const { ALL_OF, ANY_OF, listToken, onlyScopes, sharedBuffer, wordsOf } = require(`${PACKAGE}/js/crossing/packed`);

const rust = file => fs.readFileSync(path.join(PACKAGE, 'src/host/wasm', file), 'utf8');

test('the version', () => {
  assert.deepEqual([require(`${PACKAGE}/package.json`).version, bare.internal.version], [VERSION, VERSION]);
});

test("WebAssembly's handles, type codes and packed ends", () => {
  const handles = [...rust('mod.rs').matchAll(/const (\w+): Handle = (-\d+);/g)];
  assert.deepEqual(Object.fromEntries(handles.map(([, name, value]) => [name, Number(value)])), HANDLES);
  const constants = ['THIS', 'UNDEFINED', 'NULL', 'FALSE', 'TRUE', 'GLOBAL'];
  assert.deepEqual(
    constants.map(name => valueIn({ receiver: 'this' }, HANDLES[name])),
    ['this', undefined, null, false, true, globalThis],
  );
  const [, listed, last] = rust('mod.rs').match(/by_code = &\[(.*)\];\s.*unwrap_or\((\w+)\)/);
  assert.deepEqual(`${listed}, ${last}`.toLowerCase().split(', '), TYPES);
  assert.equal(Number(rust('strings.rs').match(/const END_BITS: u32 = (\d+);/)[1]), END_BITS);
});

test('the tokens of a packed call, in the example of wire.rs', () => {
  const tokens = [listToken(ALL_OF, 2), 'a', onlyScopes(listToken(ANY_OF, 2)), 'b', 'c'];
  assert.deepEqual(tokens, [9, 'a', -10, 'b', 'c']);
  const reply = (name, held) => {
    const words = wordsOf(bare.internal.packed[name].call(sharedBuffer, ...tokens, ...held, tokens.length));
    return [...words.subarray(0, words[0] + 1)];
  };
  assert.deepEqual(reply('satisfying', ['a*', 'c']), [2, 1, 4]);
  assert.deepEqual(reply('missing', ['a*']), [3, 10, 12, 16]);
});
