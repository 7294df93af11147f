'use strict';

// What the queue requires of whoever creates a task.

/** @import { ScopeExpression } from '../../index.js' */
/** @import { Task } from './shapes.js' */

const { validScope } = require('../../index.js');
const { isObject } = require('../common/collections.js');
const { CommandError, quoted } = require('../common/error.js');
const { referenceIn, withUnknownIds } = require('./references.js');

const PRIORITIES = ['highest', 'very-high', 'high', 'medium', 'low', 'very-low', 'lowest'];

/** Reads the fields of one task, and refuses to guess at any. */
class Fields {
  #task;

  /** @param {Task} task */
  constructor(task) {
    this.#task = task;
    this.#refuseTemplate(task.definition, 'definition');
  }

  /** @param {string} problem */
  error(problem) {
    return new CommandError(`cannot check ${quoted(this.#task.label)}: ${problem}`);
  }

  /**
   * JSON-e fills in `${…}`, and replaces an object that has a key such as `$if`. `$schema` is only a label.
   * @param {unknown} value
   * @param {string} field
   */
  #refuseTemplate(value, field) {
    const keys = isObject(value) ? Object.keys(value).filter(key => key !== '$schema') : [];
    const sign =
      keys.find(key => key.startsWith('$')) ??
      [value, ...keys].find(text => typeof text === 'string' && text.includes('${'));
    if (sign !== undefined) {
      throw this.error(`its ${field} has JSON-e, ${quoted(sign)}, which is filled in later. ${this.#task.howToRender}`);
    }
  }

  /**
   * @param {unknown} value
   * @param {string} field
   */
  #text(value, field) {
    this.#refuseTemplate(value, field);
    const reference = referenceIn(value);
    const text = reference ?? value;
    if (typeof text !== 'string' || !validScope(text)) {
      throw this.error(`its ${field} is not a string of printable ASCII`);
    }
    return reference ? withUnknownIds(text) : text;
  }

  /** @param {string} field */
  optional(field) {
    const value = this.#task.definition[field];
    return value === undefined ? undefined : this.#text(value, field);
  }

  /** @param {string} field */
  list(field) {
    const { [field]: values = [] } = this.#task.definition;
    this.#refuseTemplate(values, field);
    if (!Array.isArray(values)) {
      throw this.error(`its ${field} is not a list`);
    }
    return values.map((value, index) => this.#text(value, `${field}[${index}]`));
  }
}

/** @param {Fields} fields */
function queueOf(fields) {
  const [queue, provisioner, workerType] = ['taskQueueId', 'provisionerId', 'workerType'].map(name =>
    fields.optional(name),
  );
  const joined = provisioner && workerType ? `${provisioner}/${workerType}` : queue;
  if (!joined) {
    throw fields.error('it has neither a taskQueueId nor a provisionerId and a workerType. Is it a task definition?');
  }
  if (queue && queue !== joined) {
    throw fields.error(`its taskQueueId is not its provisionerId and workerType, ${quoted(joined)}`);
  }
  return joined;
}

/**
 * All of `members` is required. `lacksScheduler` if the scheduler id that it will get is not known: taskgraph
 * replaces even one that the task has.
 * @param {Task} task
 * @param {string} [graphScheduler] the scheduler id that taskgraph will set
 */
function requirementOf(task, graphScheduler) {
  const fields = new Fields(task);
  const scopes = fields.list('scopes');
  const routes = fields.list('routes');
  const queue = queueOf(fields);
  const doubled = scopes.find(scope => scope.endsWith('**'));
  if (doubled !== undefined) {
    throw fields.error(`the queue refuses its scope ${quoted(doubled)}, which ends in **`);
  }
  const priority = fields.optional('priority') ?? 'lowest';
  const rank = PRIORITIES.indexOf(priority === 'normal' ? 'lowest' : priority);
  if (rank < 0) {
    throw fields.error(`its priority ${quoted(priority)} is none of ${PRIORITIES.join(', ')}`);
  }
  const own = fields.optional('schedulerId');
  const scheduler = task.isInGraph ? (graphScheduler ?? own) : (own ?? '-');
  /** @type {ScopeExpression[]} */
  const members = [
    ...scopes,
    ...routes.map(route => `queue:route:${route}`),
    `queue:create-task:project:${fields.optional('projectId') || 'none'}`,
    ...(scheduler === undefined ? [] : [`queue:scheduler-id:${scheduler}`]),
    { AnyOf: PRIORITIES.slice(0, rank + 1).map(level => `queue:create-task:${level}:${queue}`) },
  ];
  return { label: task.label, members, lacksScheduler: task.isInGraph && graphScheduler === undefined };
}

/** @typedef {ReturnType<typeof requirementOf>} Requirement */

module.exports = { PRIORITIES, requirementOf };
