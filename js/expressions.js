'use strict';

// The fast crossing for the functions on expressions.

/** @import * as api from '../index' */
/** @import { PackedFunction, Reply, Value } from './addon' */

const addon = require('./load');
const { addCandidates, mayMatch } = require('./candidates');
const { ALL_OF, cross, pick, rebuild } = require('./crossing');
const { flattenExpression, flattenLists, isRegular } = require('./flatten');

const { packed, v1 } = addon.internal;
const { patternMatch: nativePatternMatch } = addon;

/** @type {typeof api.patternMatch} */
function patternMatch(pattern, scope) {
  const cannotMatch =
    typeof pattern === 'string' &&
    typeof scope === 'string' &&
    isRegular(pattern.length + scope.length) &&
    !mayMatch(pattern, scope);
  return !cannotMatch && nativePatternMatch(pattern, scope);
}

/**
 * Completes the values of an expression with the held scopes. False if the call is irregular.
 * @param {Value[]} values
 * @param {number} characters what the expression came to
 * @param {readonly string[]} scopeset
 */
function addHeld(values, characters, scopeset) {
  const tokens = values.length;
  if (!isRegular(characters) || !isRegular(characters + addCandidates(scopeset, values))) {
    return false;
  }
  values.push(tokens);
  return true;
}

/**
 * @param {readonly string[]} scopeset
 * @param {api.ScopeExpression} expression
 */
function flattenCheck(scopeset, expression) {
  /** @type {Value[]} */
  const values = [];
  return addHeld(values, flattenExpression(expression, values, false), scopeset) ? values : null;
}

/**
 * With no held scopes, only an empty AllOf can be satisfied.
 * @param {Value[]} values
 */
function isHopeless(values) {
  const tokens = values.length - 1;
  return values[tokens] === tokens && (tokens === 1 ? values[0] !== ALL_OF : !values.includes(ALL_OF));
}

/** @type {typeof api.satisfiesExpression} */
function satisfiesExpression(scopeset, expression) {
  const values = flattenCheck(scopeset, expression);
  if (values === null) {
    return addon.satisfiesExpression(scopeset, expression);
  }
  return !isHopeless(values) && cross(packed.satisfies, values);
}

/** @type {typeof api.scopesSatisfying} */
function scopesSatisfying(scopeset, expression) {
  const values = flattenCheck(scopeset, expression);
  if (values === null) {
    return addon.scopesSatisfying(scopeset, expression);
  }
  const reply = isHopeless(values) ? null : cross(packed.satisfying, values);
  return reply === null ? undefined : pick(values, reply);
}

/**
 * @param {typeof api.removeGivenScopes} plain
 * @param {PackedFunction<Reply | null>} missing
 * @returns {typeof api.removeGivenScopes}
 */
function remover(plain, missing) {
  return function removeGivenScopes(scopeset, expression) {
    const values = flattenCheck(scopeset, expression);
    if (values === null) {
      return plain(scopeset, expression);
    }
    const reply = cross(missing, values);
    return reply === null ? null : rebuild(values, reply);
  };
}

/**
 * @param {(scopeset: readonly string[], scopesets: any) => boolean} plain
 * @returns {(scopeset: readonly string[], scopesets: any) => boolean}
 */
function matcher(plain) {
  return function scopeMatch(scopeset, scopesets) {
    /** @type {Value[]} */
    const values = [];
    const isFlat = addHeld(values, flattenLists(scopesets, values), scopeset);
    return (isFlat ? cross(packed.satisfiesValid, values) : null) ?? plain(scopeset, scopesets);
  };
}

/** @param {api.ScopeExpression} expression */
function flattenAlone(expression) {
  /** @type {Value[]} */
  const values = [];
  const characters = flattenExpression(expression, values, true);
  values.push(values.length);
  return isRegular(characters) ? values : null;
}

/** @type {typeof api.validExpression} */
function validExpression(expression) {
  const values = flattenAlone(/** @type {api.ScopeExpression} */ (expression));
  return (values && cross(packed.validate, values)) ?? addon.validExpression(expression);
}

/** @param {api.ScopeExpression} expression */
function simplifyScopeExpression(expression) {
  const values = flattenAlone(expression);
  const reply = values && cross(packed.simplify, values);
  return values === null || reply === null ? addon.simplifyScopeExpression(expression) : rebuild(values, reply);
}

module.exports = {
  patternMatch,
  removeGivenScopes: remover(addon.removeGivenScopes, packed.missing),
  satisfiesExpression,
  scopeMatch: matcher(addon.scopeMatch),
  scopesSatisfying,
  simplifyScopeExpression: Object.assign(simplifyScopeExpression, addon.simplifyScopeExpression),
  validExpression,
  v1: {
    removeGivenScopes: remover(v1.removeGivenScopes, packed.missingKeepingLists),
    scopeMatch: matcher(v1.scopeMatch),
  },
};
