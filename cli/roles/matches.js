'use strict';

// A starred role is two things. `assume:repo:app:*` is a wildcard, which also assumes every role under it. The role is
// also a rule for each id that it matches, such as `repo:app:pull-request`, which gets nothing from its neighbours.
//
// There are endless such ids, so one stands for them all: `repo:app:` and ANY_TEXT, a character that no role can have.
// It triggers the starred role and those wider than it, and no narrower one. What it gets, every matching id gets.

const { ScopeSet } = require('../../index.js');
const { without } = require('../common/collections.js');
const { ANY_TEXT, PARAMETER, withoutStar } = require('../common/scopes.js');

/** @param {string} roleId a starred one */
const anyMatchOf = roleId => withoutStar(roleId) + ANY_TEXT;

/**
 * A scope or an id as answers give it, with `<..>` for ANY_TEXT.
 * @param {string} text
 */
const withParameterSign = text => text.replace(ANY_TEXT, PARAMETER);

/**
 * A ScopeSet takes only printable scopes. This spelling keeps which scopes start with which.
 * @param {string} scope
 */
const printable = scope => scope.replaceAll('~', '~1').replace(ANY_TEXT, '~0');

/** @param {string} scope */
const fromPrintable = scope => scope.replace('~0', ANY_TEXT).replaceAll('~1', '~');

/**
 * What is gained and lost between two expansions.
 * @param {string[]} before
 * @param {string[]} after
 */
function diffExpansions(before, after) {
  if (before.length === after.length && before.every((scope, i) => scope === after[i])) {
    return { gained: [], lost: [] };
  }
  // Both are normalized, so a scope that they share covers nothing else in either.
  const onlyBefore = new ScopeSet(without(before, after).map(printable));
  const { gained, lost } = onlyBefore.diff(without(after, before).map(printable));
  return { gained: gained.map(fromPrintable), lost: lost.map(fromPrintable) };
}

/**
 * The scopes of an expansion that grant anything which some others do not.
 * @param {string[]} others
 * @param {string[]} expansion or a part of one
 */
const beyond = (others, expansion) => (expansion.length > 0 ? diffExpansions(others, expansion).gained : []);

/**
 * The listed roles that an id triggers, narrowest first.
 * @param {string} id
 * @param {{ has(roleId: string): boolean }} listed
 */
function rolesMatching(id, listed) {
  const starred = Array.from({ length: id.length + 1 }, (_, cut) => `${id.slice(0, id.length - cut)}*`);
  return [id, ...starred].filter(roleId => listed.has(roleId));
}

module.exports = { anyMatchOf, beyond, diffExpansions, rolesMatching, withParameterSign };
