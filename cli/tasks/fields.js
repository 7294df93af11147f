'use strict';

// Reads the fields of one task that decide its scopes. It refuses what the queue would, and never guesses.
//
// Some parts are filled in later: taskgraph's {"task-reference": "cache:<build>"}, and JSON-e's `${sha}` in a route. Each
// gets ANY_TEXT in front, so `cache:<build>` becomes `cache:`, ANY_TEXT and `<build>`. Only a wildcard that starts before
// the mark satisfies such a scope, or the same reference.

/** @import { Task } from './shapes.js' */

const { validScope } = require('../../index.js');
const { isObject } = require('../common/collections.js');
const { CommandError, quoted } = require('../common/messages.js');
const { ANY_TEXT } = require('../common/scopes.js');
const { nearestTo } = require('../common/spelling.js');

/** `<build>`. `<<>` is how a reference writes a plain `<`. */
const REFERENCE = /<([^>]{1,1000})>/g;
const MARKED_REFERENCE = new RegExp(`${ANY_TEXT}<[^>]*>`, 'g');
/** Only JSON-e can tell where an expression ends, so this takes all that follows its start. */
const MARKED_TEMPLATE = new RegExp(`${ANY_TEXT}\\$.*`);

/**
 * What stands in a value's `task-reference`, if it is one.
 * @param {unknown} value
 */
const referenceIn = value => (isObject(value) && Object.keys(value).length === 1 ? value['task-reference'] : undefined);

/** @param {string} text of a reference */
const markReferences = text => text.replace(REFERENCE, (whole, label) => (label === '<' ? label : ANY_TEXT + whole));

/** @param {string} text */
const markTemplate = text => text.replace(/\$?\$\{/, `${ANY_TEXT}$&`);

/** @param {string} scope */
const asWritten = scope => scope.replaceAll(ANY_TEXT, '');

/**
 * With a possible value in each place, for checking a text's form.
 * @param {string} text
 */
const withSampleValues = text => text.replace(MARKED_REFERENCE, 'a'.repeat(22)).replace(MARKED_TEMPLATE, 'a');

/**
 * The string or the key that makes a value a JSON-e template, such as `${sha}` or `$if`, without looking into its
 * members. `$schema` is only a label.
 * @param {unknown} value
 */
function templateSignIn(value) {
  if (isObject(value)) {
    return Object.keys(value).find(key => (key.startsWith('$') && key !== '$schema') || key.includes('${'));
  }
  return typeof value === 'string' && value.includes('${') ? value : undefined;
}

/** The keys of the queue's create-task-request schema. */
const KEYS = [
  'provisionerId',
  'workerType',
  'taskQueueId',
  'schedulerId',
  'projectId',
  'taskGroupId',
  'dependencies',
  'requires',
  'routes',
  'priority',
  'retries',
  'expires',
  'created',
  'deadline',
  'scopes',
  'payload',
  'metadata',
  'tags',
  'extra',
];

const IDENTIFIER = '[a-zA-Z0-9_-]{1,38}';
const WORKER_TYPE = '[a-z]([-a-z0-9]{0,36}[a-z0-9])?';

/** @type {Record<string, RegExp>} What the queue takes in each field. */
const FORMS = {
  provisionerId: new RegExp(`^${IDENTIFIER}$`),
  workerType: new RegExp(`^${WORKER_TYPE}$`),
  taskQueueId: new RegExp(`^${IDENTIFIER}/${WORKER_TYPE}$`),
  schedulerId: new RegExp(`^${IDENTIFIER}$`),
  projectId: /^[a-zA-Z0-9._/-]{1,500}$/,
  routes: /^.{1,249}$/,
};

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

  /** @param {string} problem with which the queue would answer 400 */
  invalid(problem) {
    return new CommandError(`the queue would reject ${quoted(this.#task.label)}, whatever the scopes: ${problem}`);
  }

  /** @param {string[]} others that are taken out before the queue sees the task */
  requireKnownKeys(others) {
    const unknown = Object.keys(this.#task.definition).find(key => !KEYS.includes(key) && !others.includes(key));
    if (unknown !== undefined) {
      const [nearest] = nearestTo(unknown, KEYS);
      throw this.invalid(
        `a task has no field ${quoted(unknown)}.${nearest ? ` Did you mean ${quoted(nearest)}?` : ''}`,
      );
    }
  }

  /** @param {string} field */
  optional(field) {
    const value = this.#task.definition[field];
    return value === undefined ? undefined : this.#text(value, field, FORMS[field]);
  }

  /** @param {string} field */
  list(field) {
    const { [field]: values = [] } = this.#task.definition;
    this.#refuseTemplate(values, field);
    if (!Array.isArray(values)) {
      throw this.invalid(`its ${field} is not a list`);
    }
    return values.map((value, index) => this.#text(value, `${field}[${index}]`, FORMS[field]));
  }

  /**
   * @param {unknown} value
   * @param {string} field
   */
  #refuseTemplate(value, field) {
    const sign = templateSignIn(value);
    if (sign !== undefined) {
      throw this.error(`its ${field} has JSON-e, ${quoted(sign)}, which is filled in later. ${this.#task.howToRender}`);
    }
  }

  /**
   * @param {unknown} value
   * @param {string} field
   * @param {RegExp} [form]
   */
  #text(value, field, form) {
    const isRoute = form === FORMS.routes && typeof value === 'string';
    if (!isRoute) {
      this.#refuseTemplate(value, field);
    }
    const reference = referenceIn(value);
    const written = reference ?? value;
    if (typeof written !== 'string' || !validScope(written)) {
      throw this.error(`its ${field} is not a string of printable ASCII`);
    }
    const text = reference ? markReferences(written) : isRoute ? markTemplate(written) : written;
    if (form && !form.test(withSampleValues(text))) {
      throw this.invalid(`its ${field}, ${quoted(asWritten(text))}, does not match ${form.source}`);
    }
    return text;
  }
}

module.exports = { FORMS, Fields, asWritten, markReferences, referenceIn, templateSignIn };
