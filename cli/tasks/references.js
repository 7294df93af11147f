'use strict';

// Parts of a task that are filled in later: taskgraph's {"task-reference": "cache:<build>"}, and JSON-e's `${sha}` in a
// route. Each gets the mark UNKNOWN in front, so `cache:<build>` becomes `cache:`, UNKNOWN and `<build>`. Only a wildcard
// that starts before the mark satisfies such a scope, or the same reference.

const { isObject } = require('../common/collections.js');

/** No valid scope has it. */
const UNKNOWN = '\x01';
/** `<build>`. `<<>` is how a reference writes a plain `<`. */
const REFERENCE = /<([^>]{1,1000})>/g;
const MARKED_REFERENCE = new RegExp(`${UNKNOWN}<[^>]*>`, 'g');
/** Only JSON-e can tell where an expression ends, so this takes all that follows its start. */
const MARKED_TEMPLATE = new RegExp(`${UNKNOWN}\\$.*`);

/**
 * What stands in a value's `task-reference`, if it is one.
 * @param {unknown} value
 */
const referenceIn = value => (isObject(value) && Object.keys(value).length === 1 ? value['task-reference'] : undefined);

/** @param {string} text of a reference */
const markReferences = text => text.replace(REFERENCE, (whole, label) => (label === '<' ? label : UNKNOWN + whole));

/** @param {string} text */
const markTemplate = text => text.replace(/\$?\$\{/, `${UNKNOWN}$&`);

/** @param {string} scope */
const hasUnknownPart = scope => scope.includes(UNKNOWN);

/** @param {string} scope */
const asWritten = scope => scope.replaceAll(UNKNOWN, '');

/**
 * With a possible value in each place, for checking a text's form.
 * @param {string} text
 */
const withSampleValues = text => text.replace(MARKED_REFERENCE, 'a'.repeat(22)).replace(MARKED_TEMPLATE, 'a');

/**
 * The narrowest wildcard that covers the scope however it is filled in. With no unknown part, the scope itself.
 * @param {string} scope
 */
const coveringAnyValue = scope => (hasUnknownPart(scope) ? `${scope.split(UNKNOWN)[0]}*` : scope);

module.exports = {
  asWritten,
  coveringAnyValue,
  hasUnknownPart,
  markReferences,
  markTemplate,
  referenceIn,
  withSampleValues,
};
