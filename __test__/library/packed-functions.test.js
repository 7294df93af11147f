'use strict';

// The packed functions, called as js/ never would.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { ALL_OF, ANY_OF, listToken } = require('../../js/crossing/packed');
const { check } = require('../support/arbitraries');
const { filler, outcome } = require('../support/builders');
const { eachCase } = require('../support/cases');
const { bare } = require('../support/subjects');

const { packed } = bare.internal;
const REFUSED = /malformed packed call/;

/** With no room for the answer, it comes back in a new buffer. */
const NO_ROOM = new ArrayBuffer(0);

function detached() {
  const buffer = new ArrayBuffer(64);
  structuredClone(buffer, { transfer: [buffer] });
  return buffer;
}

test('a miscounted expression is refused', () => {
  assert.equal(packed.satisfies(NO_ROOM, listToken(ALL_OF, 2), 'a', 'b', '*', 3), true);
  eachCase(
    [
      [listToken(ALL_OF, 1), 'a', 'a', 3],
      [listToken(ALL_OF, 3), 'a', 'b', '*', 3],
      [listToken(ALL_OF, 2 ** 29), 'a', 2],
      [listToken(ALL_OF, 1), 'a', 3],
      ['a', listToken(ALL_OF, 0), 1],
      ['a', '*', 0],
      ['a', '*', -1],
      ['a', '*'],
      [0, '*', 1],
      [3, '*', 1],
      [-listToken(ALL_OF, 1), 'a', '*', 2],
      [null, '*', 1],
      [],
    ],
    values => {
      assert.throws(() => packed.satisfies(NO_ROOM, ...values), REFUSED);
      assert.throws(() => packed.satisfies(values), REFUSED);
    },
  );
});

test('a set with a wrong split or a non-string is refused', () => {
  eachCase(['merge', 'sortAndUnite', 'intersect'], name => {
    eachCase(
      [
        ['a', 2],
        ['a', 2 ** 32 - 1],
        ['a', 1, 1],
      ],
      values => {
        assert.throws(() => packed[name](NO_ROOM, ...values), REFUSED);
      },
    );
  });
});

test('stretches are normalized apart, and one that cannot end where it says is refused', () => {
  assert.deepEqual([...new Uint32Array(packed.superfluous(NO_ROOM, '*', 'a', 3, 'b', 'c', 'c', 10))], [2, 2, 9]);
  eachCase(
    [
      ['a', 'a', 1],
      ['a', 'a', 1, 'b', 9],
      ['a', null, 9],
      ['a', 'a'],
    ],
    values => {
      assert.throws(() => packed.superfluous(NO_ROOM, ...values), REFUSED);
      assert.throws(() => packed.superfluous(values), REFUSED);
    },
  );
});

test('an answer goes only where it fits', () => {
  const tooSmall = new Uint8Array(11).fill(7);
  eachCase([tooSmall.buffer, detached(), new SharedArrayBuffer(64), new Uint32Array(16), undefined, 'text'], room => {
    assert.deepEqual([...new Uint32Array(packed.merge(room, 'a', 'b', 2))], [2, 0, 1]);
  });
  assert.deepEqual([...tooSmall], new Array(11).fill(7));
});

test('depth costs no stack, even past the limit that js/ keeps', () => {
  assert.equal(packed.satisfies([...new Array(500_000).fill(listToken(ANY_OF, 1)), 'a', 'a', 500_001]), true);
});

test('the limits hold here too', () => {
  assert.throws(() => packed.superfluous(new Array(2 ** 32 - 1)), RangeError);
  const values = [...new Array(5000).fill('x'.repeat(1 << 20)), 5000];
  assert.throws(() => packed.superfluous(values), RangeError);
  assert.throws(() => packed.superfluous(NO_ROOM, ...values), RangeError);
});

test('arbitrary values get an answer or a refusal, never a panic', () => {
  const value = fc.oneof(
    { weight: 4, arbitrary: fc.constantFrom('a', '*', '\ud800') },
    { weight: 4, arbitrary: fc.nat(14) },
    fc.anything(),
  );
  check(
    5000,
    fc.constantFrom(...Object.keys(packed)),
    fc.nat(40),
    fc.array(value, { maxLength: 6 }),
    (name, room, values) => {
      const { throws } = outcome(() => packed[name](new ArrayBuffer(room), ...values));
      assert.ok(!throws || REFUSED.test(throws.message) || throws.name === 'TypeError', throws?.message);
    },
  );
});

/** A copy of the table with some of its words overwritten, and perhaps cut short. */
const damaged = table =>
  fc
    .tuple(
      fc.array(fc.tuple(fc.nat(), fc.oneof(fc.nat(300), fc.integer())), { maxLength: 8 }),
      fc.option(fc.nat(table.byteLength)),
    )
    .map(([edits, length]) => {
      const words = new Uint32Array(table.slice());
      edits.forEach(([at, word]) => (words[at % words.length] = word));
      return words.buffer.slice(0, length ?? undefined);
    });

test('a damaged table gets an answer or a refusal, never a panic', () => {
  const [table] = packed.compileSet([...filler(20), 'a*']);
  check(5000, damaged(table), fc.constantFrom('filler:3', 'ab', ''), (broken, scope) => {
    for (const call of [
      () => packed.satisfiesShortScope(broken, scope),
      () => packed.satisfying(NO_ROOM, scope, broken),
      () => packed.uncovered(NO_ROOM, scope, broken),
    ]) {
      const { throws } = outcome(call);
      assert.ok(!throws || REFUSED.test(throws.message), throws?.message);
    }
  });
  eachCase([detached(), new SharedArrayBuffer(64), new Uint8Array(table), {}], notATable => {
    assert.throws(() => packed.satisfiesShortScope(notATable, 'ab'), REFUSED);
  });
});
