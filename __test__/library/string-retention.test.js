'use strict';

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { NODE, succeed } = require('../support/child');

for (const [scenario, mostMegabytes, name] of [
  ['cache', 5, 'the expansion cache does not keep the text that a scope was sliced from'],
  ['sets', 5, 'nor does a ScopeSet'],
  ['resolvers', 5, 'nor does a RoleResolver'],
  ['shortScopes', 5, 'callers with the same roles share an expansion, whatever else they hold'],
  ['fullCache', 32, 'a cache that is nearly full is within its 32 MB'],
]) {
  test(name, () => {
    const kept = Number(succeed(NODE, ['--expose-gc', require.resolve('../fixtures/retention'), scenario]));
    assert.ok(kept < mostMegabytes, `${kept} MB`);
  });
}
