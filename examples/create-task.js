'use strict';

// What the queue checks before it creates a task.

const {
  mergeScopeSets,
  removeGivenScopes,
  scopesSatisfying,
  simplifyScopeExpression,
} = require('taskcluster-lib-scopes');

// The auth service merges what a client's roles grant with the client's own scopes.
const fromRoles = [
  'queue:create-task:medium:proj-app/*',
  'queue:route:index.project.app.*',
  'queue:scheduler-id:app-ci',
];
const clientScopes = mergeScopeSets(fromRoles, ['assume:project:app:ci', 'secrets:get:project/app/ci/*']);

/** @param {{ workerPool: string, route: string, scopes: string[] }} task */
function requiredScopes({ workerPool, route, scopes }) {
  const priorities = ['high', 'medium'].map(priority => `queue:create-task:${priority}:${workerPool}`);
  return { AllOf: [...scopes, `queue:route:${route}`, 'queue:scheduler-id:app-ci', { AnyOf: priorities }] };
}

const tasks = {
  build: {
    workerPool: 'proj-app/linux',
    route: 'index.project.app.latest',
    scopes: ['secrets:get:project/app/ci/cache'],
  },
  deploy: {
    workerPool: 'proj-ops/deploy',
    route: 'index.project.app.release',
    scopes: ['secrets:get:project/app/prod/key'],
  },
};

for (const [name, task] of Object.entries(tasks)) {
  const required = requiredScopes(task);
  const missing = removeGivenScopes(clientScopes, required);
  if (missing === null) {
    console.log(`Task "${name}" is allowed. It uses:`, scopesSatisfying(clientScopes, required));
  } else {
    console.log(
      `Task "${name}" is refused. The client lacks:`,
      JSON.stringify(simplifyScopeExpression(missing), null, 2),
    );
  }
}
