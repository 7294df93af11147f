'use strict';

// taskgraph turns {"task-reference": "cache:<build>"} into `cache:` and a task id that is not known yet. Here it is
// `cache:`, UNKNOWN_ID and `<build>`. Only a wildcard from before UNKNOWN_ID satisfies that, or the same reference.

const { isObject } = require('../common/collections.js');

/** No valid scope has it. */
const UNKNOWN_ID = '\x01';
/** `<build>`. `<<>` is how a reference writes a plain `<`. */
const REFERENCE = /<([^>]{1,1000})>/g;
const MARKED_REFERENCE = new RegExp(`${UNKNOWN_ID}<[^>]*>`, 'g');

/**
 * What stands in a value's `task-reference`, if it is one.
 * @param {unknown} value
 */
const referenceIn = value => (isObject(value) && Object.keys(value).length === 1 ? value['task-reference'] : undefined);

/** @param {string} text of a reference */
const withUnknownIds = text => text.replace(REFERENCE, (whole, label) => (label === '<' ? label : UNKNOWN_ID + whole));

/** @param {string} scope */
const hasUnknownId = scope => scope.includes(UNKNOWN_ID);

/** @param {string} scope */
const asWritten = scope => scope.replaceAll(UNKNOWN_ID, '');

/**
 * With an id of the right length in each place, for checking a text's form.
 * @param {string} text
 */
const withSampleIds = text => text.replace(MARKED_REFERENCE, 'a'.repeat(22));

/**
 * The narrowest wildcard that covers the scope whatever the id is. Without one, the scope itself.
 * @param {string} scope
 */
const coveringAnyId = scope => (hasUnknownId(scope) ? `${scope.split(UNKNOWN_ID)[0]}*` : scope);

module.exports = { asWritten, coveringAnyId, hasUnknownId, referenceIn, withSampleIds, withUnknownIds };
