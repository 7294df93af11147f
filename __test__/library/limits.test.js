'use strict';

const assert = require('node:assert/strict');
const path = require('node:path');
const { describe, test } = require('node:test');
const { filler, nest } = require('../support/builders');
const { eachCase } = require('../support/cases');
const { NODE, succeed } = require('../support/child');
const { PACKAGE } = require('../support/folders');
const { allEntries, main, mainEntries, v1Entries } = require('../support/subjects');

const MILLION = 1_000_000;
const MI = 1 << 20;

const over = (limit, words) => ({ name: 'RangeError', limit, message: words, reason: words, path: /^/ });
const tooDeep = over(1000, /1,000 levels/);
const tooManyNodes = over(MILLION, /1,000,000 nodes/);
const tooManyScopes = over(MILLION, /1,000,000 scopes/);
const tooLong = over(64 * MI, /64 Mi/);

const onExpression = library => [
  expression => library.satisfiesExpression(['*'], expression),
  expression => library.scopesSatisfying(['*'], expression),
  expression => library.removeGivenScopes(['*'], expression),
  library.validExpression,
  library.simplifyScopeExpression,
];

const onSet = library => [
  library.normalizeScopeSet,
  set => library.mergeScopeSets([], set),
  set => library.scopeUnion(set, []),
  set => library.scopeIntersection([], set),
  set => library.satisfiesExpression(set, ''),
  set => library.scopesSatisfying(set, { AllOf: [] }),
  set => library.removeGivenScopes(set, ''),
  set => library.scopeMatch(set, [['']]),
];

for (const [entry, library] of allEntries) {
  describe(entry, () => {
    test('1,000 levels work, and 1,001 or a cycle do not', () => {
      const deepest = nest(1000, 'a', (member, level) => ({ [level % 2 ? 'AllOf' : 'AnyOf']: ['b', member] }));
      assert.deepEqual(library.scopesSatisfying(['a', 'b'], deepest), ['a', 'b']);
      assert.equal(library.validExpression(deepest), true);
      assert.equal(JSON.stringify(library.removeGivenScopes([], deepest)), JSON.stringify(deepest));
      assert.equal(library.simplifyScopeExpression(nest(1000, 'a')), 'a');
      const half = nest(500, 'a');
      assert.equal(library.validExpression({ AllOf: [half, nest(499, half)] }), true);
      const cycle = { AnyOf: ['a'] };
      cycle.AnyOf.push(cycle);
      eachCase([nest(1001, 'a'), nest(100_000, 'a'), cycle, { AllOf: [half, nest(500, half)] }], expression => {
        onExpression(library).forEach(call => assert.throws(() => call(expression), tooDeep));
      });
    });

    test('an array of absurd length is refused', () => {
      const absurd = new Array(2 ** 32 - 1);
      onSet(library).forEach(call => assert.throws(() => call(absurd), tooManyScopes));
      onExpression(library).forEach(call => assert.throws(() => call({ AllOf: absurd }), tooManyNodes));
      assert.throws(() => library.scopeMatch([], [absurd]), tooManyNodes);
      assert.throws(() => library.validateScopeSets(absurd), tooManyNodes);
    });

    test('characters count over the whole call', () => {
      const long = 'x'.repeat(MI);
      const held = ['*', ...new Array(64).fill(long)];
      onSet(library).forEach(call => assert.throws(() => call(held), tooLong));
      onExpression(library).forEach(call => assert.throws(() => call({ AnyOf: held }), tooLong));
      assert.throws(() => library.satisfiesExpression(held.slice(0, 64), long), tooLong);
      assert.throws(() => library.mergeScopeSets(held.slice(0, 33), held.slice(33)), tooLong);
      assert.throws(() => library.patternMatch('y', long.repeat(64)), tooLong);
      assert.throws(() => library.scopeCompare(long.repeat(64), 'y'), tooLong);
    });
  });
}

for (const [entry, library] of mainEntries) {
  describe(`${entry}, at the limits`, () => {
    test('a million nodes, counting a shared subtree each time', () => {
      const shared = { AnyOf: new Array(998).fill('a') };
      const atLimit = { AllOf: new Array(1001).fill(shared) };
      assert.equal(library.satisfiesExpression(['a'], atLimit), true);
      atLimit.AllOf.push('a');
      onExpression(library).forEach(call => assert.throws(() => call(atLimit), tooManyNodes));
      assert.equal(library.scopeMatch(['a'], [new Array(MILLION - 2).fill('a')]), true);
      assert.throws(() => library.scopeMatch(['a'], [new Array(MILLION - 1).fill('a')]), tooManyNodes);
    });

    test('a million scopes', () => {
      const set = new Array(MILLION).fill('a');
      assert.deepEqual(library.scopeIntersection(set, set), ['a']);
      set.push('a');
      onSet(library).forEach(call => assert.throws(() => call(set), tooManyScopes));
    });

    test('64 Mi characters, and no limit for validScope', () => {
      const long = 'x'.repeat(MI);
      assert.equal(library.normalizeScopeSet(new Array(64).fill(long)).length, 1);
      assert.equal(library.validScope(long.repeat(65)), true);
      assert.equal(library.validScope(`${long.repeat(65)}\0`), false);
    });

    test('the intersection of two sets of 300,000', () => {
      const first = filler(300_000, 'a:');
      const second = [...filler(299_999, 'b:'), 'a:29999*'];
      assert.deepEqual(library.scopeIntersection(first, second), ['a:29999', ...filler(10, 'a:29999')]);
      assert.deepEqual(library.scopeIntersection(first, first.toReversed()), first);
    });
  });
}

test('/v1 limits nested arrays as it does expressions', () => {
  eachCase(v1Entries, ([, library]) => {
    assert.equal(
      library.scopeMatch(
        ['a'],
        nest(1000, 'a', member => [member]),
      ),
      true,
    );
    assert.throws(() => library.validateScopeSets(nest(1001, 'a', member => [member])), tooDeep);
  });
});

test('a scope that two ScopeSets share counts once', () => {
  eachCase([filler(500_001), filler(33, 'x'.repeat(MI))], scopes => {
    const set = new main.ScopeSet(scopes);
    assert.equal(set.intersection(set).size, scopes.length);
  });
});

test('a union that is over a limit is refused at once', () => {
  const [half, other] = ['a', 'b'].map(letter => filler(33, letter.repeat(MI)));
  assert.throws(() => new main.ScopeSet(half).union(other), { name: 'RangeError', message: /^ScopeSet\.union: / });
});

test('on a small stack a deep expression is an error, and the next call works', () => {
  const script = `
    const { satisfiesExpression } = require(process.argv[1]);
    let deep = 'a';
    for (let level = 0; level < 1000; level++) deep = { AllOf: [deep] };
    try { satisfiesExpression(['a'], deep); } catch ({ name }) { console.log(name, satisfiesExpression(['a'], 'a')); }`;
  assert.equal(succeed(NODE, ['--stack-size=120', '-e', script, PACKAGE]), 'RangeError true');
});

test('a long required scope is not copied once for each candidate', () => {
  const held = Array.from({ length: MILLION }, (_, i) => (i % 10 === 0 ? '' : 'b'));
  assert.equal(main.satisfiesExpression(held, 'a'.repeat(32 * MI)), false);
});

test('thousands of stems that nest are intersected and sorted', () => {
  const nested = Array.from({ length: 5000 }, (_, i) => `${'a'.repeat(5000 - i)}*`);
  assert.deepEqual(main.scopeIntersection(nested, ['b']), []);
  assert.deepEqual(main.scopeUnion([...nested], []), ['a*']);
});

test('simplifying flattens a deep nest without copying it at each level', () => {
  const scopes = filler(100_000);
  eachCase(['AllOf', 'AnyOf'], operator => {
    const expression = nest(999, { [operator]: scopes }, member => ({ [operator]: ['a', member] }));
    assert.deepEqual(main.simplifyScopeExpression(expression), { [operator]: ['a', ...scopes.toSorted()] });
  });
});

test('simplifying stops when every level needs another pass over a large nest', () => {
  const unsettled = { AnyOf: ['b', { AllOf: ['a'] }] };
  const expression = nest(990, { AllOf: filler(100_000) }, member => ({ AllOf: [unsettled, member] }));
  assert.throws(() => main.simplifyScopeExpression(expression), over(50_000_000, /50,000,000 steps/));
});

const onLinux = { skip: process.platform !== 'linux' && 'needs /proc and ulimit -d' };

test('inputs that stand for terabytes are refused with 300 MB to spare', onLinux, () => {
  // What Node reserves at the start differs by hundreds of megabytes between versions.
  const status = succeed(NODE, ['-p', "fs.readFileSync('/proc/self/status', 'utf8')"]);
  const capInKilobytes = Number(status.match(/VmData:\s*(\d+)/)[1]) + 300 * 1024;
  const script = path.join(__dirname, '../fixtures/oversized.js');
  assert.equal(succeed('sh', ['-c', `ulimit -d ${capInKilobytes} && exec "$@"`, 'sh', NODE, script]), 'refused 16');
});

test('an iterable or a proxy that makes scopes without end is refused before the heap is full', () => {
  const script = path.join(__dirname, '../fixtures/endless.js');
  assert.equal(succeed(NODE, ['--max-old-space-size=300', script]), 'refused');
});

test('a listing that is too large is refused before it is copied', () => {
  // Memory that is never written to is not resident, so only a copy would show.
  const script = `
    const { RoleResolver } = require(process.argv[1]);
    const before = process.resourceUsage().maxRSS;
    const limits = [Buffer.alloc(500e6), Buffer.alloc(120e6), new ArrayBuffer(500e6)].map(json => {
      try { RoleResolver.fromJSON(json); } catch ({ limit }) { return limit; }
    });
    console.log(JSON.stringify([limits, process.resourceUsage().maxRSS - before]));`;
  const [limits, kilobytes] = JSON.parse(succeed(NODE, ['-e', script, PACKAGE]));
  assert.deepEqual([limits, kilobytes < 100_000], [new Array(3).fill(64 * MI), true]);
});
