'use strict';

// A starred role is two things. `assume:repo:app:*` is a wildcard, which also assumes every role under it. The role is
// also a rule for each id that it matches, such as `repo:app:pull-request`, which gets nothing from its neighbours.
//
// There are endless such ids, so one stands for them all: `repo:app:` and ANY_TEXT, a character that no role can have.
// It triggers the starred role and those wider than it, and no narrower one. What it gets, every matching id gets.

const { patternMatch, removeGivenScopes } = require('../../index.js');
const { distinct, without } = require('../common/collections.js');
const { scopesIn } = require('../common/expression.js');
const { ANY_TEXT, isStarred, withoutStar } = require('../common/scopes.js');
const { strongerScopes } = require('./stronger.js');

/** @param {string} roleId a starred one */
const anyMatchOf = roleId => withoutStar(roleId) + ANY_TEXT;

/**
 * What ANY_TEXT has to be for a pattern to cover a text, or `null`. For `a/<any>:b` and `a/c:b` it is `c`.
 * @param {string} pattern
 * @param {string} text
 */
function parameterIn(pattern, text) {
  const [before, after] = pattern.split(ANY_TEXT);
  const end = isStarred(after) ? text.indexOf(withoutStar(after), before.length) : text.length - after.length;
  const fits = text.startsWith(before) && end >= before.length && patternMatch(after, text.slice(end));
  return fits ? text.slice(before.length, end) : null;
}

/**
 * The scopes that grant anything which some others do not. `a**` satisfies `a*` without covering it, so a wildcard is
 * asked about with a line break for its star, which no scope has.
 * @param {string[]} others
 * @param {string[]} scopes
 */
function beyond(others, scopes) {
  const AllOf = scopes.map(scope => scope.replace(/\*$/, '\n'));
  const missing = AllOf.length > 0 ? removeGivenScopes(others, { AllOf }) : null;
  return missing === null ? [] : scopesIn(missing).map(scope => scope.replace(/\n$/, '*'));
}

/**
 * The same, where a stronger scope will do.
 * @param {string[]} held
 * @param {string[]} scopes
 * @param {string[]} [rest] those that are not held themselves
 */
function lacking(held, scopes, rest = beyond(held, scopes)) {
  const absent = new Set(beyond(held, rest.flatMap(strongerScopes)));
  return rest.filter(scope => strongerScopes(scope).every(stronger => absent.has(stronger)));
}

/**
 * What is gained and lost between two expansions. A weaker scope than one that was held is no gain.
 * @param {string[]} before
 * @param {string[]} after
 */
function diffExpansions(before, after) {
  const isSame = before.length === after.length && before.every((scope, i) => scope === after[i]);
  const [added, removed] = isSame ? [[], []] : [without(after, before), without(before, after)];
  // Both are normalized, so a scope that they share covers nothing else in either.
  return { gained: lacking(before, added, beyond(removed, added)), lost: beyond(added, removed) };
}

/**
 * The listed roles that an id triggers, narrowest first.
 * @param {string} id
 * @param {{ has(roleId: string): boolean }} listed
 */
function rolesMatching(id, listed) {
  const starred = Array.from({ length: id.length + 1 }, (_, cut) => `${id.slice(0, id.length - cut)}*`);
  return distinct([id, ...starred].filter(roleId => listed.has(roleId)));
}

module.exports = { anyMatchOf, beyond, diffExpansions, lacking, parameterIn, rolesMatching };
