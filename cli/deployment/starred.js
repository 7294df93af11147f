'use strict';

// A starred role is two things. `assume:repo:app:*` is a wildcard, which takes in every narrower role. The role is
// also a rule for each id that it matches, such as `repo:app:pull-request`, which gets nothing from its neighbours.
//
// There are endless such ids, so one made-up id stands for them: `repo:app:` and a character that no role can have.
// It triggers the starred role and those wider than it, and no narrower one. What it gets, every matching id gets.

const { patternMatch } = require('../../index.js');

/** No valid scope has it, so only a wildcard from before it can satisfy a scope that does. */
const MADE_UP = '\0';
const PARAMETER = '<..>';

/** @param {string} text a scope, or a role's id */
const isStarred = text => text.endsWith('*');

/** @param {string} text */
const withoutStar = text => (isStarred(text) ? text.slice(0, -1) : text);

/** @param {string} roleId a starred one */
const anyMatchOf = roleId => withoutStar(roleId) + MADE_UP;

/** @param {string} text */
const showMadeUp = text => text.replaceAll(MADE_UP, PARAMETER);

/**
 * The narrowest wildcard that covers the text whatever its made-up part is. Without one, the text itself.
 * @param {string} text
 */
const coverMadeUp = text => (text.includes(MADE_UP) ? `${text.split(MADE_UP)[0]}*` : text);

/**
 * What a role's scope is when the parameter is `*`, which triggers every role that it ever can.
 * @param {string} scope
 * @param {string | null} roleId
 */
const widest = (scope, roleId) =>
  roleId !== null && isStarred(roleId) && scope.includes(PARAMETER) ? `${scope.split(PARAMETER)[0]}*` : scope;

/**
 * Whether the scope is under the prefix, or is a wildcard that reaches under it.
 * @param {string} scope
 * @param {string} prefix without a star
 */
const overlaps = (scope, prefix) => patternMatch(`${prefix}*`, withoutStar(scope)) || patternMatch(scope, prefix);

module.exports = { MADE_UP, PARAMETER, anyMatchOf, coverMadeUp, isStarred, overlaps, showMadeUp, widest, withoutStar };
