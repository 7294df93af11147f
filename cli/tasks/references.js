'use strict';

// Parts of a task that are filled in later: taskgraph's {"task-reference": "cache:<build>"}, and JSON-e's `${sha}` in a
// route. Each gets ANY_TEXT in front, so `cache:<build>` becomes `cache:`, ANY_TEXT and `<build>`. Only a wildcard that
// starts before the mark satisfies such a scope, or the same reference.

const { isObject } = require('../common/collections.js');
const { ANY_TEXT } = require('../common/scopes.js');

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

module.exports = { asWritten, markReferences, markTemplate, referenceIn, templateSignIn, withSampleValues };
