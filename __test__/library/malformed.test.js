'use strict';

const assert = require('node:assert/strict');
const { describe, test } = require('node:test');
const vm = require('node:vm');
const { filler, outcome } = require('../support/builders');
const { eachCase } = require('../support/cases');
const { allEntries } = require('../support/subjects');

const EVALUATORS = ['satisfiesExpression', 'scopesSatisfying', 'removeGivenScopes'];
const ON_TWO_SETS = ['mergeScopeSets', 'scopeUnion', 'scopeIntersection'];
const NOT_STRINGS = [
  ['*'],
  new String('*'),
  { toString: () => '*' },
  null,
  undefined,
  1,
  1n,
  true,
  Symbol('*'),
  () => '*',
];
const NOT_ARRAYS = ['*', null, undefined, 1, { 0: '*', length: 1 }, new Set(['*']), new Uint8Array(1), () => {}];

/** An error of this class whose message holds its path and reason. */
const explained = (Class, path) => error => {
  assert.ok(error instanceof Class, error);
  assert.equal(error.path, path);
  assert.ok(
    error.reason.length > 0 && error.message.includes(error.reason) && error.message.includes(path),
    error.message,
  );
  return true;
};

class SubArray extends Array {}

const mapTree = (node, makeList, makeObject) => {
  if (typeof node === 'string') {
    return node;
  }
  const map = member => mapTree(member, makeList, makeObject);
  return Array.isArray(node)
    ? makeList(node.map(map))
    : makeObject(Object.fromEntries(Object.entries(node).map(([key, list]) => [key, map(list)])));
};

const proxy = target => new Proxy(target, {});
const orphan = target => Object.setPrototypeOf(target, null);
const DISGUISES = {
  frozen: value => mapTree(value, Object.freeze, Object.freeze),
  proxied: value => mapTree(value, proxy, proxy),
  subclassed: value =>
    mapTree(
      value,
      list => SubArray.from(list),
      object => Object.assign(new (class {})(), object),
    ),
  'null-prototype': value => mapTree(value, orphan, orphan),
  'other-realm': value => vm.runInNewContext(`(${JSON.stringify(value)})`),
};

for (const [entry, library] of allEntries) {
  describe(entry, () => {
    test('a held scope that is not a string matches nothing', () => {
      eachCase([[], filler(100), filler(9000)], padding => {
        const held = [...NOT_STRINGS, , ...padding, 'b'];
        eachCase(['a', '', 'undefined', { AnyOf: ['', ...filler(20, 'a')] }], required => {
          assert.equal(library.satisfiesExpression(held, required), false);
          assert.equal(library.scopesSatisfying(held, required), undefined);
          assert.deepEqual(library.removeGivenScopes(held, required), required);
        });
        assert.equal(library.scopeMatch(held, [['a'], ['']]), false);
        assert.deepEqual(library.scopesSatisfying(held, { AnyOf: ['a', 'b'] }), ['b']);
      });
    });

    test('a non-string elsewhere is a TypeError, and the arguments stay as they were', () => {
      eachCase(NOT_STRINGS, value => {
        eachCase(['patternMatch', 'scopeCompare'], name => {
          assert.throws(() => library[name](value, 'a'), explained(TypeError, ''));
          assert.throws(() => library[name]('*', value), explained(TypeError, ''));
        });
        assert.throws(() => library.normalizeScopeSet(['*', value]), explained(TypeError, '[1]'));
        eachCase(ON_TWO_SETS, name => {
          const [good, bad] = [
            ['b', 'a'],
            ['d', 'c', value],
          ];
          assert.throws(() => library[name](good, bad), explained(TypeError, '[2]'));
          assert.throws(() => library[name](bad, []), explained(TypeError, '[2]'));
          assert.deepEqual(
            [good, bad],
            [
              ['b', 'a'],
              ['d', 'c', value],
            ],
          );
        });
      });
    });

    test('a scope set that is not an array is refused, even where no scope is needed', () => {
      eachCase(NOT_ARRAYS, set => {
        eachCase(['a', { AllOf: [] }], expression => {
          assert.throws(() => library.satisfiesExpression(set, expression), {
            code: 'ERR_ASSERTION',
            path: '',
            reason: /expected an array/,
          });
          assert.throws(() => library.scopesSatisfying(set, expression), explained(TypeError, ''));
          assert.throws(() => library.removeGivenScopes(set, expression), explained(TypeError, ''));
        });
        assert.throws(() => library.scopeMatch(set, [[]]), explained(TypeError, ''));
        assert.throws(() => library.normalizeScopeSet(set), explained(TypeError, ''));
        ON_TWO_SETS.forEach(name => assert.throws(() => library[name]([], set), explained(TypeError, '')));
      });
    });

    test('a malformed node is refused with its path, whatever is held', () => {
      const nodes = [
        null,
        undefined,
        0,
        true,
        1n,
        Symbol('a'),
        () => {},
        { AllOf: [], AnyOf: [] },
        { AllOf: [], AnyOf: undefined },
        { AllOf: 'a' },
        { AnyOf: undefined },
        { AllOf: { length: 0 } },
      ];
      const path = 'AllOf[2].AnyOf[0]';
      eachCase([...nodes.map(node => [node, 'a']), [, 'a']], list => {
        const expression = { AllOf: ['a', { AnyOf: [{ AllOf: ['a'] }] }, { AnyOf: list }] };
        eachCase([[], ['*']], held => {
          EVALUATORS.forEach(name => assert.throws(() => library[name](held, expression), explained(TypeError, path)));
        });
        assert.throws(() => library.validExpression(expression), { code: 'ERR_ASSERTION', path, reason: /./ });
        assert.throws(() => library.simplifyScopeExpression(expression), {
          message: 'Cannot simplify invalid scope expression',
          path,
        });
      });
    });

    test("the original's errors say where and why", () => {
      const expression = { AnyOf: ['a', { Other: [] }] };
      assert.throws(
        () => library.removeGivenScopes(['a'], expression),
        error => error.expression === expression && error.path === 'AnyOf[1]',
      );
      assert.throws(() => library.validExpression({ AnyOf: ['a', '\xe9'] }), {
        path: 'AnyOf[1]',
        reason: '"\xe9" is not printable ASCII',
      });
      assert.throws(() => library.validateScopeSets([['a'], ['b', 1]]), {
        path: '[1][1]',
        reason: 'expected a scope, got the number 1',
      });
      assert.throws(() => library.scopeMatch(['*'], [['\n']]), { path: '[0][0]' });
    });

    test('inherited operators are not read', () => {
      try {
        eachCase([{ value: [] }, { get: () => assert.fail('read'), set: () => assert.fail('written') }], descriptor => {
          Object.defineProperty(Object.prototype, 'AllOf', { ...descriptor, configurable: true });
          assert.equal(library.satisfiesExpression([], { AnyOf: ['a'] }), false);
          assert.equal(library.satisfiesExpression([], {}), false);
          assert.equal(library.scopesSatisfying([], { AnyOf: ['a', {}] }), undefined);
          assert.deepEqual(Object.entries(library.removeGivenScopes([], { AllOf: ['a', 'b'] })), [
            ['AllOf', ['a', 'b']],
          ]);
          assert.deepEqual(library.simplifyScopeExpression({ AnyOf: ['b', 'a'] }), { AnyOf: ['a', 'b'] });
          assert.equal(library.simplifyScopeExpression.isAllOf({ AnyOf: [] }), undefined);
          assert.throws(() => library.validExpression({ other: 1 }), { code: 'ERR_ASSERTION' });
        });
      } finally {
        delete Object.prototype.AllOf;
      }
    });

    test('a `get` on Object.prototype changes no error', () => {
      Object.prototype.get = () => {};
      const { throws } = outcome(() => library.scopesSatisfying([], null));
      delete Object.prototype.get;
      assert.equal(throws.message, 'Invalid scope expression: expected a scope or an object, got null');
    });

    for (const [kind, disguise] of Object.entries(DISGUISES)) {
      test(`${kind} arrays and objects work like plain ones`, () => {
        const [held, other] = [
          ['c', 'a*'],
          ['ab', 'b'],
        ];
        const expression = { AnyOf: ['b', { AllOf: ['ab', 'c'] }] };
        const calls = [
          ...EVALUATORS.flatMap(name => [
            [name, held, expression],
            [name, ['c'], expression],
          ]),
          ...ON_TWO_SETS.map(name => [name, held, other]),
          ['normalizeScopeSet', held],
          ['validExpression', expression],
          ['simplifyScopeExpression', expression],
          ['scopeMatch', held, [['b'], ['ab']]],
          ['validateScopeSets', [other]],
        ];
        for (const [name, ...args] of calls) {
          assert.deepEqual(library[name](...args.map(disguise)), library[name](...structuredClone(args)), name);
        }
      });
    }

    test('scopeUnion leaves an array that refuses a write as it was', () => {
      const set = Object.defineProperty(['c', 'b', 'a'], 2, { writable: false });
      assert.deepEqual(library.scopeUnion(set, ['d']), ['a', 'b', 'c', 'd']);
      assert.deepEqual(set, ['c', 'b', 'a']);
    });

    test('scopeUnion passes on what a setter throws, and leaves the array as it was', () => {
      const failure = new Error('from a setter');
      const set = Object.defineProperty(['c', 'b', 'a'], 2, {
        get: () => 'a',
        set: () => {
          throw failure;
        },
      });
      assert.throws(
        () => library.scopeUnion(set, ['d']),
        error => error === failure,
      );
      assert.deepEqual([...set], ['c', 'b', 'a']);
    });
  });
}
