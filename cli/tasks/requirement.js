'use strict';

// What the queue requires of whoever creates a task, and what the worker then requires of the task.

/** @import { ScopeExpression } from '../../index.js' */
/** @import { Task } from './shapes.js' */

const { isObject, without } = require('../common/collections.js');
const { quoted } = require('../common/messages.js');
const { PRIORITIES } = require('../common/scopes.js');
const { Fields, asWritten, templateSignIn } = require('./fields.js');
const { workerNeedsOf } = require('./payload.js');

const MOST_ROUTES = 64;

/** @typedef {ReturnType<typeof requirementOf>} Requirement */

/** @param {Fields} fields */
function queueOf(fields) {
  const queue = fields.optional('taskQueueId');
  const provisioner = fields.optional('provisionerId');
  const workerType = fields.optional('workerType');
  const joined = provisioner && workerType ? `${provisioner}/${workerType}` : queue;
  if (!joined) {
    throw fields.error('it has neither a taskQueueId nor a provisionerId and a workerType. Is it a task definition?');
  }
  if (queue && queue !== joined) {
    throw fields.invalid(`its taskQueueId is not its provisionerId and workerType, ${quoted(joined)}`);
  }
  return joined;
}

/** @param {Fields} fields */
function scopesOf(fields) {
  const scopes = fields.list('scopes');
  const doubled = scopes.find(scope => scope.endsWith('**'));
  if (doubled !== undefined) {
    throw fields.invalid(`one of its scopes, ${quoted(asWritten(doubled))}, ends in **`);
  }
  return scopes;
}

/**
 * @param {Fields} fields
 * @param {Task} task
 * @param {string[]} unchecked
 */
function routesOf(fields, { isInGraph }, unchecked) {
  let routes = fields.list('routes');
  if (isInGraph && routes.length > MOST_ROUTES) {
    routes = routes.filter(route => !route.startsWith('index.'));
    unchecked.push(`with over ${MOST_ROUTES} routes, taskgraph leaves the index routes to a task that it adds later`);
  }
  if (routes.length > MOST_ROUTES) {
    throw fields.invalid(`it has ${routes.length} routes, and the most is ${MOST_ROUTES}`);
  }
  const repeated = routes.find((route, index) => routes.indexOf(route) < index);
  if (repeated !== undefined) {
    throw fields.invalid(`its routes have ${quoted(asWritten(repeated))} twice`);
  }
  return routes;
}

/**
 * The priorities of which a scope for any is enough.
 * @param {Fields} fields
 * @param {string[]} notes
 */
function prioritiesOf(fields, notes) {
  const priority = fields.optional('priority') ?? 'lowest';
  if (priority === 'normal') {
    notes.push('priority "normal" is taken as "lowest", but Taskcluster v102 and later reject it');
    return PRIORITIES;
  }
  if (!PRIORITIES.includes(priority)) {
    throw fields.invalid(`its priority ${quoted(priority)} is none of ${PRIORITIES.join(', ')}`);
  }
  return PRIORITIES.slice(0, PRIORITIES.indexOf(priority) + 1);
}

/**
 * @param {Task} task
 * @param {string | undefined} graphScheduler the scheduler id that taskgraph will set, in place of any that the task has
 * @param {boolean} isForEvent whether it is created with the role of a GitHub event
 */
function requirementOf(task, graphScheduler, isForEvent) {
  const fields = new Fields(task);
  const { payload = {}, taskId } = task.definition;
  /** @type {string[][]} */
  const [unchecked, notes] = [[], []];
  const queue = queueOf(fields);
  fields.requireKnownKeys(task.mayHaveTaskId ? ['$schema', 'taskId'] : ['$schema']);
  if (taskId !== undefined) {
    notes.push('the key taskId is taken to be for the GitHub service, which removes it. The queue would reject it');
  }
  if (!isObject(payload) && templateSignIn(payload) === undefined) {
    throw fields.invalid('its payload is not an object');
  }
  const scopes = scopesOf(fields);
  const scheduler = task.isInGraph ? graphScheduler : (fields.optional('schedulerId') ?? '-');
  /** @type {ScopeExpression[]} The queue requires all of them. */
  const members = [
    ...scopes,
    ...routesOf(fields, task, unchecked).map(route => `queue:route:${route}`),
    `queue:create-task:project:${fields.optional('projectId') ?? 'none'}`,
    ...(scheduler === undefined ? [] : [`queue:scheduler-id:${scheduler}`]),
    { AnyOf: prioritiesOf(fields, notes).map(level => `queue:create-task:${level}:${queue}`) },
  ];
  const route = ['queue:route:checks', 'queue:route:statuses'].filter(one => members.includes(one)).slice(0, 1);
  const isFromGitHub = isForEvent && !task.isInGraph && scheduler === 'taskcluster-github';
  const fromGitHub = isFromGitHub ? [`queue:scheduler-id:${scheduler}`, ...route] : [];
  const worker = workerNeedsOf(payload, queue);
  unchecked.push(...worker.unread.map(reason => `the worker may require more, since ${reason}`));
  return {
    label: task.label,
    members: without(members, fromGitHub),
    fromGitHub,
    lacksScheduler: scheduler === undefined,
    scopes,
    workerNeeds: worker.needs,
    convertedNeeds: worker.converted,
    unchecked,
    notes,
  };
}

module.exports = { requirementOf };
