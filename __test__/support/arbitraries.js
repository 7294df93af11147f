'use strict';

const assert = require('node:assert/strict');
const fc = require('fast-check');

const SEED = Number(process.env.TEST_SEED ?? 20261220);
const SCALE = Number(process.env.TEST_SCALE ?? 1);

/** Checks a property with a fixed seed. */
function check(runs, ...arbitrariesAndPredicate) {
  fc.assert(fc.property(...arbitrariesAndPredicate), { seed: SEED, numRuns: Math.ceil(runs * SCALE) });
}

/** The same for a predicate that is async. */
const checkInTurn = (runs, ...arbitrariesAndPredicate) =>
  fc.assert(fc.asyncProperty(...arbitrariesAndPredicate), { seed: SEED, numRuns: Math.ceil(runs * SCALE) });

/** A property proves nothing about a case that the generators never reach. `seen` counts each. A small run may miss some. */
const assertAllSeen = seen => assert.ok(SCALE < 1 || !Object.values(seen).includes(0), JSON.stringify(seen));

/** Every text of these letters, up to a length. */
const endings = (letters, length) =>
  length === 0 ? [''] : ['', ...endings(letters, length - 1).flatMap(end => [...letters].map(one => one + end))];

const joined = (...parts) => fc.tuple(...parts).map(texts => texts.join(''));
const oneOf = (...texts) => fc.constantFrom(...texts);
const pieces = (alphabet, maxLength) =>
  fc.array(fc.constantFrom(...alphabet), { maxLength }).map(parts => parts.join(''));

// Few pieces, so that scopes often nearly match. The long ones cross word and buffer boundaries.
const VALID_PIECES = ['a', 'a', 'b', '*', '*', '(', ':', 'queue:create-task:', 'x'.repeat(7), 'y'.repeat(127)];
const INVALID_PIECES = ['\0', '\n', '\x7f', '\xe9', '\u012a', '\ud800', '\udc00', '\ufffd', '\uffff', '\u{1f600}'];

const validScope = pieces(VALID_PIECES, 4);
const anyScope = fc.oneof(validScope, pieces([...VALID_PIECES, ...INVALID_PIECES], 4));

/** Sizes on both sides of where scanning gives way to hashing, and the stack to the heap. */
const setOf = scope =>
  fc.oneof(
    { weight: 3, arbitrary: fc.array(scope, { maxLength: 6 }) },
    { weight: 3, arbitrary: fc.array(scope, { minLength: 4, maxLength: 40, size: 'max' }) },
    // Without a bare star, which would satisfy everything.
    {
      weight: 1,
      arbitrary: fc.array(
        scope.filter(s => s.length > 2),
        { minLength: 50, maxLength: 140, size: 'max' },
      ),
    },
  );

const listOf = members =>
  fc.tuple(fc.constantFrom('AllOf', 'AnyOf'), members).map(([operator, list]) => ({ [operator]: list }));

function expressionOf(scope, depth = 4, width = 4) {
  if (depth === 0) {
    return scope;
  }
  const list = listOf(fc.array(expressionOf(scope, depth - 1, width), { maxLength: width }));
  return fc.oneof({ weight: 2, arbitrary: scope }, { weight: 3, arbitrary: list });
}

const narrowOrWide = scope => fc.oneof(expressionOf(scope), expressionOf(scope), listOf(setOf(scope)));

module.exports = {
  anyScope,
  assertAllSeen,
  check,
  checkInTurn,
  endings,
  expressionOf,
  joined,
  listOf,
  narrowOrWide,
  oneOf,
  pieces,
  setOf,
  validScope,
};
