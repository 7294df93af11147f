'use strict';

// What `who` can be asked, as tests on an expansion.

/** @import { ScopeExpression } from '../../../index.js' */
/** @import { Thing } from '../../roles/ability.js' */

const { patternMatch, removeGivenScopes, scopesSatisfying } = require('../../../index.js');
const { ifAny, remembered } = require('../../common/collections.js');
const { scopesIn } = require('../../common/expression.js');
const { overlaps } = require('../../common/scopes.js');
const { orStronger, withStronger } = require('../../roles/stronger.js');

/**
 * `scopes` are all that the tests name.
 * @param {ScopeExpression} required
 * @param {string | null} prefix with --any, and without a star
 * @returns {Thing & { scopes: string[] }}
 */
function testsFor(required, prefix) {
  if (prefix !== null) {
    const wildcards = withStronger(`${prefix}*`).map(one => `${one}*`);
    const [has, hasStronger] = [wildcards.slice(0, 1), wildcards.slice(1)].map(some => {
      const isUnder = remembered(scope => some.some(wildcard => overlaps(scope, wildcard)));
      return (/** @type {string[]} */ expanded) => ifAny(expanded.filter(isUnder));
    });
    return { scopes: wildcards, has, hasStronger };
  }
  /** @type {Thing['hasStronger']} Only the held scopes that make up for what is missing. */
  function hasStronger(expanded) {
    const missing = removeGivenScopes(expanded, required);
    const enough = missing === null ? undefined : scopesSatisfying(expanded, orStronger(missing));
    return enough && expanded.filter(held => enough.some(scope => patternMatch(held, scope)));
  }
  return { scopes: scopesIn(orStronger(required)), has: expanded => scopesSatisfying(expanded, required), hasStronger };
}

/**
 * The same tests for someone who has the scopes of anonymous too. If those pass by themselves then everyone would, so
 * they are not added.
 * @param {Thing} thing
 * @param {string[]} ofAnonymous
 * @returns {Thing}
 */
function besideAnonymous(thing, ofAnonymous) {
  const [has, hasStronger] = [thing.has, thing.hasStronger].map(test =>
    test(ofAnonymous) ? test : (/** @type {string[]} */ expanded) => test(expanded.concat(ofAnonymous)),
  );
  return { has, hasStronger };
}

module.exports = { besideAnonymous, testsFor };
