'use strict';

const assert = require('node:assert/strict');
const { eachCase } = require('../support/cases');
const { testWithShared } = require('../support/shared');
const { mainEntries, original11 } = require('../support/subjects');

const PRIORITIES = ['highest', 'very-high', 'high', 'medium', 'low', 'very-low', 'lowest'];

function createTask(scopes, workerPool) {
  const byPriority = PRIORITIES.map(priority => `queue:create-task:${priority}:${workerPool}`);
  return { AllOf: [...scopes, { AnyOf: [`queue:create-task:${workerPool}`, { AllOf: [{ AnyOf: byPriority }] }] }] };
}

const concrete = scope => scope.replace(/\*$/, 'x');

for (const [entry, library] of mainEntries) {
  testWithShared(`${entry} agrees with 11.0.0 on production scopes`, 'data/roles.json', roles => {
    const seen = { allowed: 0, refused: 0 };
    roles.forEach(({ expandedScopes: held }, index) => {
      const other = roles[(index + 1) % roles.length].expandedScopes;
      const pool =
        held
          .findLast(scope => scope.startsWith('queue:create-task:'))
          ?.split(':')
          .at(-1) ?? 'none/none';
      eachCase([held, other], source => {
        const expression = createTask(
          [source[0], source[source.length >> 1], source.at(-1)].map(concrete),
          concrete(pool),
        );
        const expected = original11.scopesSatisfying(held, expression);
        assert.deepEqual(library.scopesSatisfying(held, expression), expected);
        assert.deepEqual(library.removeGivenScopes(held, expression), original11.removeGivenScopes(held, expression));
        seen[expected ? 'allowed' : 'refused']++;
      });
      assert.deepEqual(library.scopeIntersection(held, other), original11.scopeIntersection(held, other));
      assert.deepEqual(library.scopeUnion(held.toReversed(), [...other]), original11.scopeUnion([...held], [...other]));
    });
    assert.ok(seen.allowed > 100 && seen.refused > 100, JSON.stringify(seen));
  });
}
