'use strict';

// Getters and proxies run the caller's code in the middle of a call.

const assert = require('node:assert/strict');
const { describe, test } = require('node:test');
const { isDeepStrictEqual } = require('node:util');
const { filler, outcome } = require('../support/builders');
const { eachCase } = require('../support/cases');
const { allEntries } = require('../support/subjects');

/** Calls that each read the given list, as a set or inside an expression. */
const callsOn = library => ({
  normalize: list => library.normalizeScopeSet(list),
  merge: list => library.mergeScopeSets(['a', 'z'], list),
  union: list => library.scopeUnion(['z', 'a'], list),
  intersection: list => library.scopeIntersection(['a', 'b*'], list),
  'held, one scope': list => library.satisfiesExpression(list, 'b'),
  held: list => library.scopesSatisfying(list, { AnyOf: ['a', 'b', 'c'] }),
  required: list => library.removeGivenScopes(['a'], { AllOf: ['z', { AllOf: list }] }),
  simplify: list => library.simplifyScopeExpression({ AllOf: list }),
  lists: list => library.scopeMatch(['a', 'b', 'filler:*'], [list]),
});

/** A list whose second element is whatever `get` gives. */
function withGetter(padding, get) {
  const list = ['a', 'b', ...padding];
  return Object.defineProperty(list, 1, { get: () => get(list), set() {} });
}

function forEveryCall(library, body) {
  for (const padding of [[], filler(100), filler(9000)]) {
    for (const [name, call] of Object.entries(callsOn(library))) {
      const answerFor = second => call(['a', second, ...padding]);
      const expected = answerFor('b');
      body({ name, call, padding, answerFor, expected });
      assert.deepEqual(answerFor('b'), expected, `the call after ${name}`);
    }
  }
}

for (const [entry, library] of allEntries) {
  describe(entry, () => {
    test('what a getter throws comes through unchanged', () => {
      forEveryCall(library, ({ call, padding }) => {
        eachCase([new Error('mine'), 'a string', undefined], thrown => {
          assert.throws(
            () =>
              call(
                withGetter(padding, () => {
                  throw thrown;
                }),
              ),
            error => error === thrown,
          );
        });
      });
    });

    test('a getter that changes its answer gets the result for one of its answers', () => {
      forEveryCall(library, ({ name, call, padding, answerFor, expected }) => {
        let reads = 0;
        const result = call(withGetter(padding, () => (reads++ === 0 ? 'b' : '*')));
        assert.ok(
          [expected, answerFor('*')].some(answer => isDeepStrictEqual(result, answer)),
          name,
        );
      });
    });

    test('a set of one scope is read once', () => {
      eachCase(['satisfiesExpression', 'scopesSatisfying', 'removeGivenScopes'], name => {
        eachCase(['a', { AllOf: ['a', 'b'] }, { AllOf: ['a', { AnyOf: [] }] }], required => {
          eachCase(['x', '*'], first => {
            let reads = 0;
            const held = Object.defineProperty([], 0, { get: () => (reads++ === 0 ? first : '*') });
            assert.deepEqual([library[name](held, required), reads], [library[name]([first], required), 1]);
          });
        });
      });
    });

    test('a getter that resizes the array gets a result for some size, or an error', () => {
      forEveryCall(library, ({ name, call, padding, expected }) => {
        const grow = list => (list.length < padding.length + 3 && list.push('filler:last'), 'b');
        const shrink = list => ((list.length = 2), 'b');
        for (const [resize, after] of [
          [grow, [...padding, 'filler:last']],
          [shrink, []],
        ]) {
          const { returns, throws } = outcome(() => call(withGetter(padding, resize)));
          assert.ok(
            throws || [expected, call(['a', 'b', ...after])].some(answer => isDeepStrictEqual(returns, answer)),
            name,
          );
        }
      });
    });

    test('a getter may call the library again', () => {
      const reenter = () => {
        Object.values(callsOn(library)).forEach(call => call(['*', ...filler(50, 'inner:')]));
        assert.throws(() => library.normalizeScopeSet(['*', 1]), TypeError);
        return 'b';
      };
      forEveryCall(library, ({ name, call, padding, expected }) =>
        assert.deepEqual(call(withGetter(padding, reenter)), expected, name),
      );
    });

    test('a getter that calls the library without end gets a RangeError', () => {
      const endless = {
        get AllOf() {
          return [library.removeGivenScopes([], endless)];
        },
      };
      assert.throws(() => library.satisfiesExpression([], endless), RangeError);
      assert.equal(library.satisfiesExpression(['a'], { AllOf: ['a', 'a'] }), true);
    });

    test('a proxy with an impossible length is refused', () => {
      for (const length of [
        1.5,
        -1,
        NaN,
        '1',
        null,
        undefined,
        1n,
        Symbol(),
        { valueOf: () => 0 },
        2 ** 32,
        Infinity,
      ]) {
        const list = new Proxy(['a', 'a'], { get: (target, key) => (key === 'length' ? length : target[key]) });
        Object.entries(callsOn(library)).forEach(([name, call]) =>
          assert.throws(() => call(list), { reason: /expected an? (array|scope)/ }, name),
        );
      }
    });

    test('a revoked proxy is a TypeError', () => {
      const { proxy, revoke } = Proxy.revocable([], {});
      revoke();
      Object.values(callsOn(library)).forEach(call => assert.throws(() => call(proxy), TypeError));
      assert.throws(() => library.satisfiesExpression(['*'], proxy), TypeError);
    });
  });
}
