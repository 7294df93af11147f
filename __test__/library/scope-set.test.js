'use strict';

const assert = require('node:assert/strict');
const looseAssert = require('node:assert');
const { test } = require('node:test');
const { inspect } = require('node:util');
const { runInNewContext } = require('node:vm');
const fc = require('fast-check');
const { anyScope, check, narrowOrWide, setOf, validScope } = require('../support/arbitraries');
const { filler, nest, outcome } = require('../support/builders');
const { eachCase } = require('../support/cases');
const { testWithShared } = require('../support/shared');
const { main, reference, throughScopeSet } = require('../support/subjects');

const { ScopeSet } = main;

const validSet = setOf(validScope);
const normalized = scopes => reference.normalizeScopeSet(scopes.toSorted(reference.scopeCompare));

test('it takes any iterable, in any order, and holds it normalized', () => {
  const scopes = ['b', 'ab', 'a*', 'b'];
  eachCase(
    [scopes, Object.freeze([...scopes]), new Set(scopes), scopes.values(), new Proxy(scopes, {}), new ScopeSet(scopes)],
    input => {
      const set = new ScopeSet(input);
      assert.deepEqual([[...set], set.size, JSON.stringify(set)], [['a*', 'b'], 2, '["a*","b"]']);
    },
  );
  assert.deepEqual(scopes, ['b', 'ab', 'a*', 'b']);
  assert.deepEqual([...new ScopeSet([])], []);
  assert.deepEqual([...new ScopeSet(filler(20_000))], filler(20_000).sort());
});

test('nothing that a caller holds can change it', () => {
  const input = ['a'];
  const set = new ScopeSet(input);
  input.push('*');
  set.toJSON().push('*');
  set.diff([]).lost.push('*');
  set[inspect.custom](2, {}, scopes => scopes.push('*'));
  assert.equal(set.union([]).satisfies('b'), false);
  assert.throws(() => (set.size = 2), TypeError);
  assert.deepEqual([[...set], set.satisfies('b'), Reflect.ownKeys(set)], [['a'], false, []]);
});

test('what is not an iterable of valid scopes is a TypeError', () => {
  const strings = ['a*', new String('a*'), runInNewContext('new String("queue:*")'), 'a*'[Symbol.iterator]()];
  eachCase([...strings, undefined, null, 1, {}, { length: 1, 0: 'a' }], input => {
    assert.throws(() => new ScopeSet(input), { name: 'TypeError', path: '', reason: /expected an iterable/ });
  });
  eachCase(['union', 'intersection', 'diff', 'isSupersetOf'], method => {
    eachCase([...strings, null, ['a\n']], input => {
      const message = new RegExp(`^ScopeSet\\.${method}: Invalid scope set`);
      assert.throws(() => new ScopeSet([])[method](input), { name: 'TypeError', message });
    });
  });
  eachCase([[], filler(9000)], padding => {
    eachCase(
      [
        ['a\n', '"a\\n"'],
        ['\u012a', '"\u012a"'],
        [42, '42'],
        [['*'], 'an array'],
        [undefined, 'undefined'],
      ],
      ([scope, named]) => {
        const at = `[${padding.length + 1}]`;
        assert.throws(
          () => new ScopeSet([...padding, '*', scope]),
          error => error instanceof TypeError && error.message.includes(at) && error.message.includes(named),
        );
      },
    );
  });
  assert.throws(() => new ScopeSet([['*']]), TypeError);
});

test('it has the limits of a scope set', () => {
  function* endless() {
    for (;;) {
      yield 'a';
    }
  }
  assert.equal(new ScopeSet(new Array(1e6).fill('a')).size, 1);
  eachCase([endless(), new Array(1e6 + 1).fill('a'), new Array(2 ** 32 - 1)], input => {
    assert.throws(() => new ScopeSet(input), { name: 'RangeError', limit: 1e6 });
  });
  const long = 'x'.repeat(1 << 20);
  eachCase([[...new Array(64).fill(long), 'a'], new Array(500_000).fill(long)], input => {
    assert.throws(() => new ScopeSet(input), { name: 'RangeError', limit: 64 << 20 });
  });
});

test('node:assert finds equal sets equal, and no others', () => {
  eachCase(
    [
      [assert.deepStrictEqual, assert.notDeepStrictEqual],
      // Bun's loose comparison looks only at an object's keys, and a set has none.
      ...(process.versions.bun ? [] : [[looseAssert.deepEqual, looseAssert.notDeepEqual]]),
    ],
    ([same, different]) => {
      same({ held: new ScopeSet(['b', 'a*', 'ab']) }, { held: new ScopeSet(['a*', 'b']) });
      eachCase([['*'], ['a'], ['a', 'b', ''], ['a,b'], ['a","b'], []], scopes => {
        different({ held: new ScopeSet(['a', 'b']) }, { held: new ScopeSet(scopes) });
      });
      different(new ScopeSet([]), new ScopeSet(['']));
    },
  );
  assert.throws(() => assert.deepStrictEqual(new ScopeSet(['mine']), new ScopeSet(['*'])), /mine/);
  assert.equal(String(ScopeSet.prototype), '[object ScopeSet]');
});

test('console.log shows its scopes', () => {
  assert.equal(inspect(new ScopeSet(['b', 'a*'])), "ScopeSet(2) [ 'a*', 'b' ]");
  assert.equal(inspect({ a: { b: new ScopeSet([]) } }, { depth: 1 }), '{ a: { b: [ScopeSet] } }');
  // As chai 4 calls it, and with nothing at all.
  eachCase([[2, {}], []], args => {
    assert.equal(new ScopeSet(['b', ''])[inspect.custom](...args), 'ScopeSet(2) ["","b"]');
  });
});

/** A method's error is the function's, but for the name at the start of its message. */
function withoutMethod(result) {
  return result.throws
    ? { throws: { ...result.throws, message: result.throws.message.replace(/^ScopeSet\.\w+: /, '') } }
    : result;
}

for (const [name, call] of Object.entries(throughScopeSet)) {
  test(`it answers as 11.0.0's ${name}`, () => {
    check(1500, validSet, fc.oneof(anyScope, narrowOrWide(anyScope)), (held, expression) => {
      assert.deepEqual(call(held, expression), reference[name](held, expression));
    });
  });

  test(`it has the errors and limits of ${name}`, () => {
    const reentrant = {
      get AllOf() {
        return [call(['*'], { AllOf: ['b', 'c'] }) === undefined ? 'b' : 'a'];
      },
    };
    eachCase(
      [
        null,
        { AllOf: [,] },
        { AllOf: [], AnyOf: [] },
        { AllOf: 'a' },
        reentrant,
        nest(1000, 'a'),
        nest(1001, 'a'),
        { AllOf: new Array(1e6) },
        'x'.repeat(64 << 20),
      ],
      expression => {
        assert.deepEqual(
          withoutMethod(outcome(() => call(['a'], expression))),
          outcome(() => main[name](['a'], expression)),
        );
      },
    );
  });
}

test('diff says what is gained and lost', () => {
  assert.deepEqual(new ScopeSet(['a*']).diff(['ab', 'c']), { gained: ['c'], lost: ['a*'] });
  assert.deepEqual(new ScopeSet(['b', 'a']).diff(['a', 'b', 'a']), { gained: [], lost: [] });
  assert.deepEqual(new ScopeSet(['a**']).diff(['a*']), { gained: ['a*'], lost: [] });
  assert.deepEqual(new ScopeSet(['*']).diff(['**', ...filler(20)]), { gained: [], lost: ['*'] });
});

function assertCombines(a, b) {
  // No valid scope has a NUL, so only a wildcard that covers the whole of another satisfies this.
  const witness = scope => scope.replace(/\*$/, '\0');
  const beyond = (scopes, held) =>
    normalized(scopes).filter(scope => !reference.satisfiesExpression(held, witness(scope)));
  for (const other of [b, new ScopeSet(b)]) {
    const [union, intersection] = [new ScopeSet(a).union(other), new ScopeSet(a).intersection(other)];
    assert.ok(union instanceof ScopeSet && intersection instanceof ScopeSet);
    assert.deepEqual([...union], reference.scopeUnion([...a], [...b]));
    // Two sets can differ only on their own scopes, on the stems of those, and just past the stems.
    const probes = [...a, ...b].flatMap(scope => [scope, witness(scope), scope.replace(/\*$/, '')]);
    const holds = (held, scope) => reference.satisfiesExpression(held, scope);
    for (const scope of probes) {
      assert.equal(intersection.satisfies(scope), holds(a, scope) && holds(b, scope), scope);
    }
    assert.ok([...intersection].every(scope => a.includes(scope) || b.includes(scope)));
    assert.deepEqual(new ScopeSet(a).diff(other), { gained: beyond(b, a), lost: beyond(a, b) });
    assert.equal(new ScopeSet(a).isSupersetOf(other), beyond(b, a).length === 0);
  }
}

test('a union satisfies what either set does, an intersection what both do, and diff finds the rest', () => {
  assert.deepEqual([...new ScopeSet(['a**']).intersection(['a*'])], ['a**']);
  check(1000, validSet, validSet, assertCombines);
});

testWithShared('they agree on production scopes too', 'data/roles.json', roles => {
  for (let i = 0; i + 7 < roles.length; i += 7) {
    assertCombines(roles[i].expandedScopes, roles[i + 7].expandedScopes);
  }
});
