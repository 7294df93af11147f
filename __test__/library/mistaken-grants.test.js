'use strict';

// Ways in which a careless crossing or index would grant by mistake, tried on every path.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { filler } = require('../support/builders');
const { eachCase } = require('../support/cases');
const { allEntries, reference, throughScopeSet } = require('../support/subjects');

const LONG = 'x'.repeat(70_000);

/** Each is a held scope, a required one, and whether that is satisfied. */
// prettier-ignore
const PAIRS = {
  'a Latin-1 copy': [['\u012a', 'a', false], ['a\u012a', 'ab', false], ['\u0161', 'a', false], ['a*', '\u0161', false], ['\u0161*', '\u0161b', true]],
  'a UTF-8 copy': [['\ud800', '\ud801', false], ['\ufffd', '\udc00', false], ['\ud800*', '\ufffdx', false], ['\ud83d*', '\u{1f600}', true], ['\xc3\xa9', '\xe9', false]],
  'a separator': ['\0', '\n', ',', ' ', '\uffff'].flatMap(separator => [[`a${separator}*`, 'b', false], [`a${separator}b`, 'a', false], ['a', `a${separator}`, false]]),
  'a fixed buffer': [255, 256, 8191, 8192, LONG.length].flatMap(length => {
    const start = LONG.slice(0, length - 1);
    return [[`${start}aaaaaaaa`, `${start}abaaaaaa`, false], [`${start}*a`, `${start}ba`, false], [`${start}*`, `${start}a`, true]];
  }),
  'a predecessor search': [['a**', 'a*', true], ['a**', 'a*x', true], ['a**', 'ab', false], ['a**', 'a', false], ['**', '*', true], ['**', '', false]],
};

/** How many other scopes are held and required: for a scan, the sieve, the hash index, and an array in place of arguments. */
// prettier-ignore
const PADDINGS = [[0, 0], [3, 3], [100, 0], [100, 3], [20, 20], [100, 100], [9000, 100]];

for (const [shortcut, pairs] of Object.entries(PAIRS)) {
  test(`nothing is granted by ${shortcut}`, () => {
    // The same again, deep inside a scope, where the samples that JS takes do not reach.
    const prefixed = pairs.map(([held, required, satisfied]) => [
      `queue:create-task:${held}`,
      `queue:create-task:${required}`,
      satisfied,
    ]);
    eachCase([...pairs, ...prefixed], ([scope, required, satisfied]) => {
      assert.equal(reference.patternMatch(scope, required), satisfied);
      eachCase(reference.validScope(scope) ? [0, 100] : [], heldCount => {
        eachCase([required, { AnyOf: ['other', required] }], expression => {
          assert.equal(throughScopeSet.satisfiesExpression([...filler(heldCount), scope], expression), satisfied);
        });
      });
      for (const [entry, library] of allEntries) {
        assert.equal(library.patternMatch(scope, required), satisfied, entry);
        assert.equal(library.scopeCompare(scope, required), reference.scopeCompare(scope, required), entry);
        for (const [heldCount, requiredCount] of PADDINGS) {
          const held = [...filler(heldCount), scope];
          const others = filler(requiredCount, 'other:');
          const expression = requiredCount === 0 ? required : { AnyOf: [...others, required] };
          assert.equal(library.satisfiesExpression(held, expression), satisfied, entry);
          assert.deepEqual(library.scopesSatisfying(held, expression), satisfied ? [required] : undefined, entry);
          assert.equal(library.removeGivenScopes(held, expression) === null, satisfied, entry);
          assert.equal(library.scopeIntersection([...others, required], held).includes(required), satisfied, entry);
          assert.equal(library.normalizeScopeSet([...held, required]).length, heldCount + (satisfied ? 1 : 2), entry);
          if (reference.validScope(required)) {
            assert.equal(
              library.scopeMatch(
                held,
                [...others, required].map(one => [one]),
              ),
              satisfied,
              entry,
            );
          }
        }
      }
    });
  });
}

test('an array that changes between calls gets a new answer', () => {
  eachCase(allEntries, ([, library]) => {
    const held = [...filler(100), '*'];
    assert.equal(library.satisfiesExpression(held, { AllOf: filler(20, 'a') }), true);
    held[100] = 'b';
    assert.equal(library.satisfiesExpression(held, { AllOf: filler(20, 'a') }), false);
  });
});

test('many near misses neither hide a match nor make one, wherever they differ', () => {
  const template = 'secrets:get:project/ci/deploy/production';
  for (let at = 0; at <= template.length; at++) {
    const scope = number => `${template.slice(0, at)}${number}${template.slice(at)}`;
    eachCase(
      [
        ['', ''],
        ['/*', '/key'],
      ],
      ([star, rest]) => {
        const held = Array.from({ length: 200 }, (_, i) => scope(1000 + i) + star);
        const [first, last, absent] = [1000, 1199, 1200].map(number => scope(number) + rest);
        eachCase(allEntries, ([, library]) => {
          const answers = [last, absent, { AllOf: [first, last] }, { AllOf: [first, absent] }].map(required =>
            library.satisfiesExpression(held, required),
          );
          assert.deepEqual(answers, [true, false, true, false]);
          assert.deepEqual(library.normalizeScopeSet([...held, last, absent]), [...held, absent]);
        });
      },
    );
  }
});
