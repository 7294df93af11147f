'use strict';

// WebAssembly against the native binary, and what only WebAssembly can get wrong.

const assert = require('node:assert/strict');
const path = require('node:path');
const { describe, test } = require('node:test');
const fc = require('fast-check');
const { lists, mostly, set, value } = require('../support/any-values');
const { anyScope, check, narrowOrWide, pieces, setOf } = require('../support/arbitraries');
const { filler } = require('../support/builders');
const { NODE, succeed } = require('../support/child');
const { WASM_FILE, loadOn, needsWasm } = require('../support/engines');
const { PACKAGE } = require('../support/folders');

const skip = needsWasm.skip || (process.env.TASKCLUSTER_LIB_SCOPES_ENGINE === 'native' && 'runs with WebAssembly');

/** What a call returns, or all that it throws, and its arguments afterwards. */
function everything(call, args) {
  try {
    return { returns: call(...args), args };
  } catch (error) {
    return { throws: [error.constructor, error.message, { ...error }], args };
  }
}

function callsOn(library) {
  const { ScopeSet, RoleResolver, engine, ...functions } = library;
  assert.equal(engine, process.env.TASKCLUSTER_LIB_SCOPES_ENGINE);
  const onSet = name => (scopes, other) => JSON.stringify(new ScopeSet(scopes)[name](other));
  const onRoles = name => (a, b, roles) => new RoleResolver(roles)[name](a, b);
  return {
    ...functions,
    ...library.simplifyScopeExpression,
    ...Object.fromEntries(
      ['satisfies', 'satisfying', 'missing', 'union', 'intersection', 'diff'].map(name => [name, onSet(name)]),
    ),
    ...Object.fromEntries(['expand', 'explain', 'rolesGranting'].map(name => [name, onRoles(name)])),
    fromJSON: (a, b, roles) => RoleResolver.fromJSON(fc.stringify(roles)).rolesGranting('a'),
  };
}

function assertAgree(runs, native, wasm) {
  const roleScope = pieces(['assume:', 'a', 'b', '*', '<..>'], 3);
  const roles = mostly(
    fc.array(fc.record({ roleId: pieces('ab*', 2), scopes: fc.array(roleScope, { maxLength: 3 }) }), { maxLength: 3 }),
  );
  const argument = fc.oneof(set, value, lists, anyScope, setOf(anyScope), narrowOrWide(anyScope), fc.array(roleScope));
  const args = fc.clone(fc.tuple(argument, argument, roles), 2);
  // Symbols and boxed values have no equal but themselves, so this compares them as text.
  check(runs, fc.constantFrom(...Object.keys(native)), args, (name, [ours, theirs]) =>
    assert.equal(fc.stringify(everything(wasm[name], ours)), fc.stringify(everything(native[name], theirs))),
  );
}

const inChild = (flags, scenario) =>
  JSON.parse(
    succeed(NODE, [...flags, path.join(__dirname, '../fixtures/wasm-memory.js'), scenario], {
      env: { ...process.env, TASKCLUSTER_LIB_SCOPES_ENGINE: 'wasm' },
    }),
  );

describe('WebAssembly', { skip }, () => {
  test('gives the results and errors of the binary, on arbitrary values', () => {
    assertAgree(12_000, callsOn(loadOn('native')), callsOn(loadOn('wasm')));
  });

  test('does so without TextEncoder, Buffer or crypto', () => {
    const names = ['TextEncoder', 'Buffer', 'crypto'];
    const saved = Object.fromEntries(names.map(name => [name, Object.getOwnPropertyDescriptor(globalThis, name)]));
    const native = callsOn(loadOn('native'));
    names.forEach(name => delete globalThis[name]);
    try {
      assertAgree(2000, native, callsOn(loadOn('wasm')));
    } finally {
      Object.defineProperties(globalThis, saved);
    }
  });

  test('does so with a TextEncoder whose encodeInto is missing or reports nothing', t => {
    const native = callsOn(loadOn('native'));
    for (const encodeInto of [undefined, () => {}]) {
      t.mock.method(globalThis, 'TextEncoder', function () {
        return { encodeInto };
      });
      assertAgree(300, native, callsOn(loadOn('wasm')));
      t.mock.restoreAll();
    }
  });

  test('keeps the tables of many live sets, and lets them go with the sets', () => {
    assert.deepEqual(inChild(['--expose-gc'], 'manySets'), { copiesOnceWarm: 0, whileSetsLive: 1, afterSets: 0 });
  });

  test(
    'needs the address space of one memory',
    { skip: process.platform !== 'linux' && "needs Linux's ulimit -v" },
    () => {
      // V8 reserves up to 10 GB for each memory, which two would not get here.
      const script = `ulimit -v 14000000; exec "$0" -p "require(process.argv[1]).patternMatch('a*', 'ab')" "$1"`;
      const env = { ...process.env, TASKCLUSTER_LIB_SCOPES_ENGINE: 'wasm' };
      assert.equal(succeed('sh', ['-c', script, NODE, PACKAGE], { env }), 'true');
    },
  );

  test('seeds its hashes anew each time that it is loaded', () => {
    const { startWasm } = require(path.join(PACKAGE, 'js/engine/wasm'));
    const start = () => startWasm(require(path.join(PACKAGE, WASM_FILE))).internal.packed;
    const [first, second] = [start(), start()];
    const tableOn = packed => Buffer.from(packed.compileSet(filler(50))[0]);
    assert.deepEqual(tableOn(first), tableOn(first));
    assert.notDeepEqual(tableOn(first), tableOn(second));
  });

  test("starts an error's stack near the caller", () => {
    assert.throws(() => loadOn('wasm').scopesSatisfying([], null), { stack: /webassembly\.test\.js/ });
  });

  test('answers rightly or throws when the stack runs out in the middle of a call', () => {
    const { ScopeSet, scopeIntersection } = loadOn('wasm');
    const held = new ScopeSet(filler(50));
    const answers = new Set();
    let tries = 0;
    (function descend() {
      try {
        descend();
      } catch (error) {
        // Each level on the way back has a little more stack.
        answers.add(`${held.missing({ AllOf: ['filler:7', 'a'] })} ${scopeIntersection(['a*'], ['ab', 'b'])}`);
        if (++tries < 50) {
          throw error;
        }
      }
    })();
    assert.deepEqual([...answers], ['a ab']);
  });

  test('names its limit on nested calls as it does any other', () => {
    loadOn('wasm');
    const { validExpression } = require(path.join(PACKAGE, 'js/engine')).engine;
    const endless = {
      get AllOf() {
        return [validExpression(endless)];
      },
    };
    assert.throws(() => validExpression(endless), { name: 'RangeError', limit: 200, path: '', reason: /200 nested/ });
  });

  test('throws when memory is refused, and then works as before', () => {
    assert.deepEqual(
      inChild(['--wasm-max-mem-pages=200'], 'refused'),
      new Array(3).fill('taskcluster-lib-scopes: out of memory'),
    );
  });

  test('lets go of its memory after a huge call, and after a huge set is collected', () => {
    assert.deepEqual(inChild(['--expose-gc'], 'returned'), { afterCall: 0, whileSetLives: 1, afterSet: 0 });
  });
});
