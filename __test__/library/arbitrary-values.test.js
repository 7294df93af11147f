'use strict';

const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { lists, mostly, scope, set, value } = require('../support/any-values');
const { check } = require('../support/arbitraries');
const { outcome } = require('../support/builders');
const { allEntries, bare, main, reference, v1 } = require('../support/subjects');

/** For each function that can grant, whether a result does. */
const GRANTS = {
  patternMatch: result => result === true,
  satisfiesExpression: result => result === true,
  scopesSatisfying: result => result !== undefined,
  removeGivenScopes: result => result === null,
  scopeMatch: result => result === true,
};

test('any call returns or throws an Error, and index.js does as the bare addon', () => {
  check(
    6000,
    fc.constantFrom(...Object.keys(v1)),
    fc.clone(fc.tuple(fc.oneof(set, value), value), 2),
    (name, [args, sameArgs]) => {
      assert.deepEqual(
        outcome(() => main[name](...args)),
        outcome(() => bare[name](...sameArgs)),
      );
      for (const [, library] of allEntries) {
        try {
          library[name](...args);
        } catch (error) {
          assert.ok(error instanceof Error && typeof error.reason === 'string', error);
        }
      }
    },
  );
});

for (const [name, isGrant] of Object.entries(GRANTS)) {
  test(`${name} never grants where the reference does not`, () => {
    let grants = 0;
    check(
      4000,
      name === 'patternMatch' ? mostly(scope) : set,
      name === 'scopeMatch' ? lists : value,
      (held, required) => {
        const granted = library => {
          const result = outcome(() => library[name](held, required));
          return !result.throws && isGrant(result.returns);
        };
        // /v1's scopeMatch takes more forms on purpose.
        for (const [entry, library] of allEntries.filter(([entry]) => name !== 'scopeMatch' || !entry.includes('v1'))) {
          if (granted(library)) {
            grants++;
            // The reference can trip over a held non-string, which here matches nothing.
            const strings = Array.isArray(held) ? held.filter(one => typeof one === 'string') : held;
            assert.ok(isGrant(reference[name](strings, required)), entry);
          }
        }
      },
    );
    assert.ok(grants > 0);
  });
}
