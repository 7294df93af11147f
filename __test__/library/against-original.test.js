'use strict';

const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { MOST_ARGUMENTS } = require('../../js/crossing/packed');
const {
  anyScope,
  check,
  expressionOf,
  listOf,
  narrowOrWide,
  pieces,
  setOf,
  validScope,
} = require('../support/arbitraries');
const { filler, nest, outcome } = require('../support/builders');
const { eachCase } = require('../support/cases');
const { lookUp, main, mainEntries, original10, reference, v1Entries } = require('../support/subjects');

/** The same result or error as the reference, and the same arguments afterwards. */
function assertAgrees(name, args, oracle = reference) {
  const expectedArgs = structuredClone(args);
  const expected = outcome(() => lookUp(oracle, name)(...expectedArgs));
  for (const [entry, library] of mainEntries) {
    const ourArgs = structuredClone(args);
    assert.deepEqual(
      outcome(() => lookUp(library, name)(...ourArgs)),
      expected,
      entry,
    );
    assert.deepEqual(ourArgs, expectedArgs, entry);
  }
}

const anySet = setOf(anyScope);
const sortedOrNot = fc.oneof(
  anySet,
  anySet.map(set => set.toSorted(reference.scopeCompare)),
);
const anyExpression = narrowOrWide(anyScope);

const ARGUMENTS = {
  validScope: [fc.oneof(anyScope, fc.anything())],
  patternMatch: [anyScope, anyScope],
  scopeCompare: [anyScope, anyScope],
  normalizeScopeSet: [sortedOrNot],
  mergeScopeSets: [sortedOrNot, sortedOrNot],
  scopeUnion: [anySet, anySet],
  scopeIntersection: [anySet, anySet],
  validExpression: [fc.oneof(anyExpression, narrowOrWide(validScope))],
  satisfiesExpression: [anySet, anyExpression],
  scopesSatisfying: [anySet, anyExpression],
  removeGivenScopes: [anySet, anyExpression],
  'simplifyScopeExpression.divideSubexpressions': [fc.array(expressionOf(pieces('a*', 2), 2, 2))],
  scopeMatch: [anySet, fc.array(fc.oneof(setOf(validScope), fc.array(anyScope, { maxLength: 2 })), { maxLength: 3 })],
};

for (const [name, arbitraries] of Object.entries(ARGUMENTS)) {
  test(`${name} agrees with the reference`, () => {
    check(1000, ...arbitraries, (...args) => assertAgrees(name, args));
  });
}

for (const name of ['scopeUnion', 'scopeIntersection', 'satisfiesExpression', 'removeGivenScopes']) {
  test(`${name} agrees with 10.0.2 on valid scopes`, () => {
    const second = name.startsWith('scope') ? setOf(validScope) : narrowOrWide(validScope);
    check(200, setOf(validScope), second, (...args) => assertAgrees(name, args, original10));
  });
}

test('validateScopeSets refuses what 10.0.2 refuses', () => {
  const returningTrue = { validateScopeSets: lists => original10.validateScopeSets(lists) ?? true };
  check(1000, ARGUMENTS.scopeMatch[1], lists => assertAgrees('validateScopeSets', [lists], returningTrue));
});

test('scopeCompare agrees on every pair of short scopes from the characters around the star', () => {
  const units = ['\0', ' ', ')', '*', '+', '\u012a'];
  const upTo = length => (length === 0 ? [''] : ['', ...upTo(length - 1).flatMap(end => units.map(u => u + end))]);
  for (const prefix of ['', 'queue:route:']) {
    const scopes = upTo(3).map(end => prefix + end);
    for (const [entry, library] of mainEntries) {
      for (const a of scopes) {
        const orders = ({ scopeCompare }) => scopes.map(b => scopeCompare(a, b));
        assert.deepEqual(orders(library), orders(reference), `${entry}: ${JSON.stringify(a)}`);
      }
    }
  }
});

test('a lone star, for which JS answers, gets the same', () => {
  check(1000, anyExpression, sortedOrNot, (expression, set) => {
    assertAgrees('satisfiesExpression', [['*'], expression]);
    assertAgrees('mergeScopeSets', [['*', ...set], set]);
    assertAgrees('mergeScopeSets', [set, ['*']]);
  });
});

test('a lone star changes no error and no limit', () => {
  const [[, library], [, plain]] = mainEntries;
  const longest = 'x'.repeat((64 << 20) - 1);
  const expressions = [null, {}, ['a'], { AllOf: [,] }, { AnyOf: ['a', 1] }, nest(1001, 'a'), longest, `${longest}x`];
  const sets = [null, '*', [1], ['*', null], [longest], [longest, 'x'], new Array(1e6 + 1).fill('*')];
  const calls = [
    ...expressions.map(expression => ['satisfiesExpression', ['*'], expression]),
    ...['*', { length: 1, 0: '*' }, [['*']], [new String('*')]].map(held => ['satisfiesExpression', held, 'a']),
    ...sets.flatMap(set => [
      ['mergeScopeSets', ['*'], set],
      ['mergeScopeSets', set, ['*']],
    ]),
  ];
  eachCase(calls, ([name, ...args]) => {
    assert.deepEqual(
      outcome(() => library[name](...args)),
      outcome(() => plain[name](...args)),
    );
  });
});

test('scopeUnion of an array with itself sorts it', () => {
  check(200, anySet, set => assertAgrees('scopeUnion', [set, set]));
});

test('normalizeScopeSet agrees on runs of near misses, with few or many other scopes between them', () => {
  // These differ where JS does not look, so that a run has scopes that stay as well as ones that go.
  const nearMiss = fc.tuple(fc.constantFrom('a', 'b'), pieces('c*', 3)).map(([head, tail]) => `${head}:shared:${tail}`);
  const runs = fc.array(fc.tuple(fc.array(nearMiss, { maxLength: 14, size: 'max' }), fc.nat(20)), { maxLength: 6 });
  check(2000, runs, parts =>
    assertAgrees('normalizeScopeSet', [parts.flatMap(([run, gap]) => [...run, ...filler(gap)])]),
  );
});

test('normalizeScopeSet agrees on more stretches than can be spread', () => {
  const set = filler(MOST_ARGUMENTS / 2).flatMap(scope => [`${scope}/*`, `${scope}/a`, ...filler(6)]);
  assertAgrees('normalizeScopeSet', [set]);
});

test('a subtree that is shared is read like a copy of it', () => {
  check(300, anySet, anyExpression, anyExpression, (held, a, b) => {
    const twice = { AnyOf: [a, ...filler(70), a] };
    assertAgrees('removeGivenScopes', [held, { AllOf: [twice, twice, b, { AllOf: [twice, b] }] }]);
  });
});

test('scopes that differ in one place, at every length around the buffers', () => {
  for (const length of [...Array(40).keys(), 253, 254, 255, 256, 257, 70_000]) {
    const base = 'q'.repeat(length);
    for (const at of new Set([0, length >> 1, ...[8, 7, 5, 4, 3, 2, 1, 0].map(back => length - back)])) {
      for (const unit of ['r', '*', '\n', '\u0171']) {
        const near = base.slice(0, at) + unit + base.slice(at + 1);
        assertAgrees('validScope', [near]);
        for (const [a, b] of [
          [base, near],
          [near, base],
          [`${base}*`, near],
          [`${near}*`, `${base}qq`],
        ]) {
          assertAgrees('patternMatch', [a, b]);
          assertAgrees('scopeCompare', [a, b]);
          assertAgrees('normalizeScopeSet', [[a, b, a]]);
          assertAgrees('scopesSatisfying', [[a], b]);
          assertAgrees('removeGivenScopes', [[a, ...filler(40)], { AllOf: [b, ...filler(40)] }]);
        }
      }
    }
  }
});

test('sizes on both sides of the most that is spread', () => {
  for (let size = MOST_ARGUMENTS - 5; size <= MOST_ARGUMENTS + 1; size++) {
    const set = [...filler(size - 2).reverse(), 'filler:1*', '\ud800'];
    assertAgrees('normalizeScopeSet', [set]);
    assertAgrees('normalizeScopeSet', [['filler:1*', ...filler(size - 1).sort()]]);
    assertAgrees('normalizeScopeSet', [['*', ...set.slice(1)]]);
    assertAgrees('mergeScopeSets', [set, ['filler:2*']]);
    assertAgrees('scopeUnion', [set, ['a']]);
    assertAgrees('scopeIntersection', [['filler:2*'], set]);
    assertAgrees('scopesSatisfying', [set, { AllOf: ['filler:1x', '\ud800'] }]);
    assertAgrees('scopesSatisfying', [['*'], { AllOf: set }]);
    assertAgrees('removeGivenScopes', [['filler:2*'], { AllOf: set }]);
    assertAgrees('simplifyScopeExpression', [{ AllOf: set.slice(0, -1) }]);
  }
});

test('answers on both sides of what the shared buffer holds', () => {
  for (let size = 2 * MOST_ARGUMENTS - 2; size <= 2 * MOST_ARGUMENTS + 1; size++) {
    assertAgrees('normalizeScopeSet', [['*', ...filler(size)]]);
    assertAgrees('mergeScopeSets', [filler(size), []]);
  }
});

test('simplifyScopeExpression gives what 11.0.0 gives, or else something equivalent', () => {
  const scope = pieces('ab*', 3);
  const pair = listOf(fc.tuple(scope, scope));
  // Deep and narrow, which is where flattening is put off.
  const chain = fc.array(
    fc.tuple(fc.nat(5), fc.array(fc.oneof(scope, pair, expressionOf(scope, 2, 2)), { maxLength: 2 })),
    { maxLength: 8 },
  );
  const chained = fc
    .tuple(fc.boolean(), chain)
    .map(([flip, levels]) =>
      levels.reduce(
        (inner, [n, members]) => ({ [n > 0 === flip ? 'AllOf' : 'AnyOf']: members.toSpliced(n % 3, 0, inner) }),
        'c',
      ),
    );
  const seen = { same: 0, corrected: 0 };
  // `a**` satisfies `a*` but not the `ab` that an AllOf drops beside it, in 11.0.0 too.
  const heldScopes = fc.array(scope.filter(held => !held.endsWith('**')));
  check(6000, fc.oneof(expressionOf(scope), expressionOf(scope, 6, 3), chained), heldScopes, (expression, held) => {
    const expected = outcome(() => reference.simplifyScopeExpression(expression)).returns;
    seen[expected === undefined ? 'corrected' : 'same']++;
    eachCase(mainEntries, ([, library]) => {
      const simplified = library.simplifyScopeExpression(expression);
      assert.deepEqual(simplified, expected ?? simplified);
      assert.ok(reference.validExpression(simplified));
      assert.equal(reference.satisfiesExpression(held, simplified), reference.satisfiesExpression(held, expression));
    });
  });
  assert.ok(seen.same > 0 && seen.corrected > 0);
});

test('/v1 keeps lists, and otherwise removes what 11.0.0 removes', () => {
  check(500, anySet, anyExpression, (held, expression) => {
    eachCase(v1Entries, ([, library]) => {
      const missing = library.removeGivenScopes(held, expression);
      assert.deepEqual(
        missing === null ? null : reference.removeGivenScopes([], missing),
        reference.removeGivenScopes(held, expression),
      );
      assert.ok(missing === null || typeof missing === typeof expression);
    });
  });
});

test('/v1 reads nested arrays as alternating AnyOf and AllOf', () => {
  const layer = depth => fc.array(depth === 0 ? validScope : fc.oneof(validScope, layer(depth - 1)), { maxLength: 3 });
  const toExpression = (node, any) =>
    Array.isArray(node) ? { [any ? 'AnyOf' : 'AllOf']: node.map(member => toExpression(member, !any)) } : node;
  check(500, anySet, layer(4), (held, layers) => {
    const expected = reference.satisfiesExpression(held, toExpression(layers, true));
    v1Entries.forEach(([, library]) => assert.equal(library.scopeMatch(held, layers), expected));
  });
});

test('mergeScopeSets agrees on every few scopes with every short list, sorted or not', () => {
  const scopes = ['', '*', 'a', 'a(', 'a*', 'a**', 'ab'];
  const listsUpTo = length =>
    length === 0 ? [[]] : [[], ...listsUpTo(length - 1).flatMap(rest => scopes.map(scope => [scope, ...rest]))];
  const [[, library]] = mainEntries;
  eachCase(
    listsUpTo(3).flatMap(list => [list, [...list, ...filler(10, 'a')]]),
    list => {
      eachCase(listsUpTo(2), few => {
        assert.deepEqual(library.mergeScopeSets(list, few), reference.mergeScopeSets(list, few));
        assert.deepEqual(library.mergeScopeSets(few, list), reference.mergeScopeSets(few, list));
      });
    },
  );
});

test('a set that is too large to spread is normalized as the original does it, with its repeats', () => {
  const scopes = Array.from({ length: 12_000 }, (_, i) => `s:${(i * 7) % 3000}${i % 11 === 0 ? '*' : ''}`);
  for (const set of [scopes.toSorted(reference.scopeCompare), scopes.flatMap(scope => [scope, scope, 's:1*'])]) {
    assert.deepEqual(main.normalizeScopeSet(set), reference.normalizeScopeSet(set));
  }
});
