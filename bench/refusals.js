'use strict';

// How long it takes to refuse input that would hang the original or exhaust its memory.

const assert = require('node:assert/strict');
const library = require('..');
const { printHeader, printRow, rounded } = require('./format');
const { median, milliseconds } = require('./measure');

/** @type {library.ScopeExpression} */
let doubled = 'a';
for (let i = 0; i < 60; i++) {
  doubled = { AllOf: [doubled, doubled] };
}

function reportRefusals() {
  const longScopes = new Array(500_000).fill('x'.repeat(1 << 20));
  const unshared = { AllOf: Array.from({ length: 500_000 }, () => ({ AnyOf: ['a'] })) };
  const roles = Array.from({ length: 40 }, (_, i) => ({
    roleId: `r${i}:*`,
    scopes: ['a', 'b'].map(letter => `assume:r${i + 1}:${letter}<..>`),
  }));
  const emptyScopes = Buffer.from(`{"roleId": "a", "scopes": [${'"",'.repeat(15e6)}""]}`);
  /** @type {Record<string, () => unknown>} */
  const calls = {
    '`satisfiesExpression`, `e = {AllOf: [e, e]}` 60 times': () => library.satisfiesExpression([], doubled),
    '`validExpression`, the same': () => library.validExpression(doubled),
    '`satisfiesExpression`, 1,000,001 nodes, nothing shared': () => library.satisfiesExpression([], unshared),
    '`satisfiesExpression`, `new Array(2**32 - 1)`': () => library.satisfiesExpression(new Array(2 ** 32 - 1), 'a'),
    '`normalizeScopeSet`, 500,000 times one 1 MB string': () => library.normalizeScopeSet(longScopes),
    '`fromJSON`, a role with 15 million empty scopes': () => library.RoleResolver.fromJSON(emptyScopes),
    '`expand`, 40 roles that each double the scopes': () => new library.RoleResolver(roles).expand(['assume:r0:']),
  };
  printHeader('Time until the RangeError:', ['Input', 'Time']);
  for (const [name, call] of Object.entries(calls)) {
    const times = [1, 2, 3].map(() => milliseconds(() => assert.throws(call, RangeError)));
    printRow([name, `${rounded(median(times))} ms`]);
  }
}

module.exports = { reportRefusals };
