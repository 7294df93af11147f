'use strict';

// Templates in the manner of taskgraph's, for the benchmark of `check --task`.

const HOOKS = 1000;
const TASKS = 40;

/** @param {Record<string, string>} cases by `tasks_for` */
const byEvent = cases => ({
  $switch: Object.fromEntries(Object.entries(cases).map(([event, value]) => [`tasks_for == "${event}"`, value])),
});

/** @param {string} name */
const taskNamed = name => ({
  taskQueueId: 'app-${level}/linux',
  schedulerId: 'app-level-${level}',
  deadline: { $fromNow: '1 day' },
  routes: ['checks', `index.app.revision.\${revision}.${name}`],
  scopes: ['generic-worker:cache:app-level-${level}'],
  payload: {
    mounts: [{ cacheName: 'app-level-${level}' }],
    env: { REVISION: '${revision}', BRANCH: '${branch}' },
    command: ['run-task', '--', `test ${name} \${revision}`],
  },
  metadata: { name },
});

const makeConfig = () => ({
  version: 1,
  policy: { pullRequests: 'public_restricted' },
  tasks: {
    $if: 'tasks_for != "github-release"',
    then: {
      $let: {
        revision: { $if: 'tasks_for == "github-push"', then: '${event.after}', else: '${event.pull_request.head.sha}' },
        branch: { $if: 'tasks_for == "github-push"', then: '${event.ref}', else: '${event.pull_request.head.ref}' },
        level: {
          $if: 'tasks_for == "github-push" && event.ref in ["refs/heads/main", "refs/heads/beta"]',
          then: 3,
          else: 1,
        },
      },
      in: Array.from({ length: TASKS }, (_, i) => taskNamed(`test-${i}`)),
    },
  },
});

/** Each has a template of its own, and one in five a schedule. */
const makeHooks = () =>
  Array.from({ length: HOOKS }, (_, i) => ({
    hookGroupId: 'app',
    hookId: `hook-${i}`,
    schedule: i % 5 === 0 ? ['0 0 0 * * *'] : [],
    triggerSchema: { type: 'object', properties: { revision: { type: 'string' }, branch: { type: 'string' } } },
    task: {
      $let: { tasks_for: '${firedBy}' },
      in: {
        $let: {
          revision: byEvent({ schedule: 'tip', triggerHook: '${payload.revision}' }),
          branch: byEvent({ schedule: 'main', triggerHook: '${payload.branch}' }),
          level: 1,
        },
        in: taskNamed(`hook-${i}`),
      },
    },
  }));

/** The roles with which the hooks are granted, and the events refused. */
const TEMPLATE_ROLES = [
  { roleId: 'hook-id:app/*', scopes: ['queue:*', 'generic-worker:cache:*'] },
  { roleId: 'repo:github.com/bench/app:*', scopes: [] },
];

module.exports = { HOOKS, TASKS, TEMPLATE_ROLES, makeConfig, makeHooks };
