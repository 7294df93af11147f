'use strict';

// docs/json.md has every key that is in an answer, and no other.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { CLIENTS, ROLES, command, hookOn, rolesOf } = require('../support/command');
const { PACKAGE, temporaryFolder } = require('../support/folders');
const { MISSING, asHook, refusal } = require('../support/refusals');

const sections = fs.readFileSync(path.join(PACKAGE, 'docs/json.md'), 'utf8').split(/^## /m);

/** The names in the first column of a section's table. */
function documentedIn(heading) {
  const section = sections.find(text => text.startsWith(`${heading}\n`));
  assert.match(section, /^\| `/m);
  return [...section.matchAll(/^\| (`.*?`) \|/gm)].flatMap(([, cell]) => cell.match(/[^`, ]+/g));
}

/** Such as `chains[].held`.  */
function keysIn(value, start = '') {
  if (Array.isArray(value)) {
    return value.flatMap(item => keysIn(item, start && `${start}[]`));
  }
  if (typeof value !== 'object' || value === null) {
    return [];
  }
  return Object.entries(value).flatMap(([key, member]) => {
    const name = start ? `${start}.${key}` : key;
    return [name, ...keysIn(member, name)];
  });
}

const roles = [
  ...ROLES,
  ...rolesOf({
    'repo:github.com/org/*': ['assume:ci:<..>'],
    'ci:app:*': ['key:a'],
    'ci:web:*': ['key:*'],
    'ci:docs:*': ['queue:create-task:low:docs/*'],
    owners: ['assume:admin:web'],
    'hook-id:web/sign': ['key:sign'],
    'hook-id:other/moved': ['key:moved'],
  }),
];
const task = { taskQueueId: 'web/linux', payload: { mounts: [{ cacheName: 'a' }] } };
const hooks = [hookOn('web/sign', 'taskcluster-queue/v1/task-completed', 'primary.*.*.*.worker.#')];
const nightly = fields => ({ ...hookOn('web/nightly'), task: { ...task, ...fields } });
const edited = { 'ci:app:*': ['key:b'], 'hook-id:web/sign': ['key:sign', 'key:d'] };
const FILES = {
  old: { roles, clients: CLIENTS, hooks: [...hooks, nightly()] },
  new: {
    roles: roles.map(role => ({ ...role, scopes: edited[role.roleId] ?? role.scopes })),
    clients: CLIENTS.map(({ clientId, scopes }) => ({ clientId, scopes: [...scopes, 'key:c'] })),
    hooks: [...hooks, hookOn('web/new', 'other'), nightly({ scopes: ['key:e'] })],
  },
  log: refusal('web/bot', MISSING) + asHook('hook-id:web/nightly', refusal('static/taskcluster/hooks', MISSING)),
  graph: { a: { label: 'a', task } },
  task: { taskQueueId: 'web/linux' },
  config: { version: 1, tasks: [task] },
  hooks: [nightly()],
  shut: { 'github.com/org/app': 'collaborators' },
  mistakes: [
    { roleId: 'a', scopes: ['a**'] },
    { clientId: 'a', scopes: ['a**'] },
  ],
};

const SEVERAL = 'check --task, for events or hooks';

/** Questions that together bring out every key, also those that are sometimes absent. */
const QUESTIONS = {
  why: ['why log --from old'],
  check: [
    'check --client web/bot secrets:get:web/ci/a --from old',
    'check --client web/bot secrets:get:web/prod/a queue:other --from old',
    'check --client web/bot hooks:trigger-hook:web/sign --from old',
    'check --scope hooks:trigger-hook:web/sign github:trigger-hook:web/sign --from old',
    'check --scope a queue:create-task:low:web/a --from old',
    'check --scope assume:hook-id:web/moved key:moved --from old',
    'check --role repo:github.com/org/app:pull-request assume:repo:github.com/org/app:tag:a --from old',
  ],
  'check --task': ['check --task graph --client web/bot --from old', 'check --task task --role root --from old'],
  [SEVERAL]: ['check --task config --repo org/app --from old', 'check --task hooks --from old'],
  who: [
    'who secrets:get:web/ci/a --from old',
    'who --any key:* --from old',
    'who queue:create-task:lowest:web/a --from old',
  ],
  diff: ['diff old new', 'diff old new --fail-on gain --only-scopes key:', 'diff old old --old-policies shut'],
  lint: ['lint mistakes'],
};

/** Expressions, and the values that have a table of their own, or that of another key. */
const INSIDE_ANOTHER = /\.(AllOf|AnyOf)|^(advice|steps|causes)\W|^(events|hooks)\[\]\.(?!event$|hook$)/;

test('an answer has the documented keys, and no others', async t => {
  const cwd = temporaryFolder(t, FILES);
  function assertHas(heading, keys, values) {
    const found = keysIn(values).filter(key => !INSIDE_ANOTHER.test(key));
    assert.deepEqual({ [heading]: new Set(found) }, { [heading]: new Set(keys) });
  }
  const all = [];
  for (const [heading, questions] of Object.entries(QUESTIONS)) {
    const results = await Promise.all(questions.map(line => command([...line.split(' '), '--json'], { cwd })));
    const answers = results.flatMap(({ json }) => json);
    const keys = [
      ...documentedIn(heading),
      ...(heading === 'lint' ? [] : documentedIn('# JSON reference')),
      ...(heading === 'check --task' ? documentedIn('check') : []),
    ];
    assertHas(heading, keys, answers);
    all.push(...answers);
  }
  const items = all.flatMap(({ events = [], hooks = [] }) => [...events, ...hooks]);
  const ofTasks = Object.keys(all.find(answer => answer.tasks));
  assert.deepEqual(new Set(items.map(item => Object.keys(item).slice(1).join())), new Set([ofTasks.join()]));
  for (const shared of ['advice', 'steps']) {
    const values = all.map(answer => answer[shared]);
    assertHas(shared, documentedIn(shared), values);
  }
});
