'use strict';

// Scopes that no request can need, because the id in them cannot exist. A new kind is a new row.

const { quoted } = require('../../common/messages.js');
const {
  ASSUME,
  PRIORITIES,
  canBeCompleted,
  canBeUnder,
  filledIn,
  hasInnerStar,
  isStarred,
} = require('../../common/scopes.js');
const { HOOK_ROLE, STARTS_HOOK, canBeHook } = require('../../roles/hooks.js');
const { FORMS } = require('../../tasks/fields.js');

/**
 * @typedef {object} Kind
 * @property {string[]} stems what comes before the id
 * @property {(id: string) => boolean} canExist for an id that ends in `*`, whether any under it can
 * @property {string} problem
 * @property {(id: string) => string} [mend] gives what was meant. It is said only if that can exist
 */

const CREATE_TASK = PRIORITIES.map(priority => `queue:create-task:${priority}:`);
const SOME_PRIORITY = '<priority>';
/** No service has such a name. `project:` is not here, since it starts both roles and scopes. */
const ROLE_ID =
  /^(?:repo|hook-id|worker-pool|login-identity|github-(?:team|org-admin)|mozill(?:a|ians)-group|project-admin):/;
const OS_GROUP = new RegExp(FORMS.taskQueueId.source.replace(/\$$/, '/.+'));

/** @type {Kind[]} */
const KINDS = [
  {
    stems: [''],
    canExist: scope => !/^[^:]*\//.test(scope),
    problem: 'It names no service, since it has a / before any colon. For a secret, start it with secrets:get:.',
  },
  {
    stems: [''],
    canExist: scope => !ROLE_ID.test(scope),
    problem: "It is a role's id, which needs assume: before it. It would then grant all that the role has.",
    // A wildcard would bring every role under it too.
    mend: id => (isStarred(id) ? id : ASSUME + id),
  },
  {
    stems: ['auth:', 'github:', 'hooks:', 'index:', 'notify:', 'object:', 'queue:', 'secrets:', 'worker-manager:'],
    canExist: rest => !/^[^:]*[A-Z]/.test(rest),
    problem: "That may be the name of an API method. In a scope, the word after the service's name is in lower case.",
    mend: rest => rest.replace(/^[^:]*/, word => word.replace(/(?<=[a-z\d])(?=[A-Z])/g, '-').toLowerCase()),
  },
  {
    stems: ['queue:create-task:'],
    canExist: id => ['project', ...PRIORITIES].some(word => canBeUnder(id, `${word}:`)),
    problem: `The queue needs a priority before the pool: one of ${PRIORITIES.join(', ')}. Take the lowest that will do.`,
    // In `high/*` it is the colon that is missing.
    mend: id => (PRIORITIES.includes(id.split('/')[0]) ? id : `${SOME_PRIORITY}:${id}`),
  },
  {
    stems: [
      ...CREATE_TASK,
      'worker-manager:manage-worker-pool:',
      'secrets:get:worker-pool:',
      'secrets:set:worker-pool:',
    ],
    canExist: id => canBeCompleted(id, FORMS.taskQueueId, 'a/a'),
    problem: `No pool can have that id. A pool's id has two parts, as in proj-app/linux, and the second is in lower case.`,
    mend: id => `${id}/*`,
  },
  {
    stems: CREATE_TASK.map(stem => `${stem}built-in/`),
    canExist: id => ['succeed', 'fail'].some(name => canBeCompleted(id, new RegExp(`^${name}$`), name)),
    problem: 'The only built-in pools are built-in/succeed and built-in/fail.',
  },
  {
    stems: ['generic-worker:os-group:'],
    canExist: id => canBeCompleted(id, OS_GROUP, 'a/a/a'),
    problem: 'The worker needs a pool and then a group, as in proj-app/windows/Administrators.',
  },
  {
    stems: [...STARTS_HOOK, 'hooks:modify-hook:', ASSUME + HOOK_ROLE],
    canExist: canBeHook,
    problem:
      "No hook can have that id. A hook's id is GROUP/NAME, in letters, digits, - and _, and NAME may have more slashes.",
    mend: id => id.replace(/%2f/gi, '/').replace(/^([^/:]*):/, '$1/'),
  },
  {
    stems: ['index:insert-task:'],
    canExist: id => !id.startsWith('index.'),
    problem: 'Only a route starts with "index.", and the namespace is what follows that.',
    // What is left of `index.*` would be every namespace.
    mend: id => id.replace(/^index\.(?=\w)/, ''),
  },
];

/**
 * The first row that finds a problem, with the scope's two parts.
 * @param {string} scope
 */
function refusalOf(scope) {
  const rows = KINDS.flatMap(kind =>
    kind.stems.filter(stem => scope.startsWith(stem)).map(stem => ({ ...kind, stem, id: scope.slice(stem.length) })),
  );
  // A parameter can be anything, as a final star can.
  return rows.find(({ canExist, id }) => !canExist(filledIn(id, '*')));
}

/**
 * Why no request can need a scope, or `null` if one can, or if the scope is of no known kind.
 * An inner star has a warning of its own.
 * @param {string} scope
 */
const problemWith = scope => (hasInnerStar(scope) ? null : (refusalOf(scope)?.problem ?? null));

/**
 * The same, with what may have been meant.
 * @param {string} scope
 */
function whyNeverMatches(scope) {
  const refusal = refusalOf(scope);
  if (refusal === undefined || hasInnerStar(scope)) {
    return null;
  }
  const { stem, id, problem, mend = () => id } = refusal;
  const meant = stem + mend(id);
  return refusalOf(meant.replace(SOME_PRIORITY, 'low'))
    ? problem
    : `${problem} It may have been meant as ${quoted(meant)}.`;
}

module.exports = { problemWith, whyNeverMatches };
