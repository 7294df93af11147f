'use strict';

// The fast crossing for the functions on expressions.

/** @import * as api from '../index' */
/** @import { Value } from './engine/types' */

const { engine } = require('./engine/index.js');
const { plain, plainV1 } = require('./crossing/plain.js');
const { addCandidates, askAboutCandidates } = require('./crossing/candidates.js');
const { ALL_OF, ANY_OF, cross, listToken, pick, rebuild } = require('./crossing/packed.js');
const { flattenExpression, flattenLists, isRegular, setLength } = require('./crossing/flatten.js');

const { packed } = engine.internal;
const { isValid } = packed;

const ALL_OF_ONE = listToken(ALL_OF, 1);
const ANY_OF_ONE = listToken(ANY_OF, 1);
const ANY_OF_NONE = listToken(ANY_OF, 0);

/**
 * The scope that an expression comes down to, if it is one scope in nothing but lists of one.
 * @param {Value[]} tokens
 * @param {number} characters what flattening it returned
 */
function soleScope(tokens, characters) {
  let at = 0;
  while (tokens[at] === ALL_OF_ONE || tokens[at] === ANY_OF_ONE) {
    at++;
  }
  const token = tokens[at];
  return typeof token === 'string' && isRegular(characters) ? token : null;
}

/**
 * Completes an expression's tokens with the held scopes. False if the call is irregular.
 * @param {Value[]} values
 * @param {number} characters what flattening the expression returned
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
 * The one grant that JS makes. Services call one another with `['*']`, which satisfies every scope, and so every
 * well-formed expression that has no empty AnyOf.
 * @param {Value[]} tokens
 * @param {number} characters what flattening the expression returned
 */
const starSatisfies = (tokens, characters) => isRegular(characters + 1) && !tokens.includes(ANY_OF_NONE);

/** @type {typeof api.satisfiesExpression} */
function satisfiesExpression(held, expression) {
  /** @type {Value[]} */
  const values = [];
  const characters = flattenExpression(expression, values, false);
  let scopeset = held;
  if (setLength(held) === 1) {
    const only = held[0];
    if (only === '*' && starSatisfies(values, characters)) {
      return true;
    }
    // A getter may give another scope the next time.
    scopeset = [only];
  }
  const satisfied = askAboutCandidates(scopeset, soleScope(values, characters));
  if (satisfied !== null) {
    return satisfied;
  }
  if (!addHeld(values, characters, scopeset)) {
    return plain.satisfiesExpression(scopeset, expression);
  }
  return cross(packed.satisfies, values);
}

/** @type {typeof api.scopesSatisfying} */
function scopesSatisfying(scopeset, expression) {
  /** @type {Value[]} */
  const values = [];
  const characters = flattenExpression(expression, values, false);
  const scope = soleScope(values, characters);
  const satisfied = askAboutCandidates(scopeset, scope);
  if (scope !== null && satisfied !== null) {
    return satisfied ? [scope] : undefined;
  }
  if (!addHeld(values, characters, scopeset)) {
    return plain.scopesSatisfying(scopeset, expression);
  }
  const reply = cross(packed.satisfying, values);
  return reply === null ? undefined : pick(values, reply);
}

/**
 * @param {typeof api.removeGivenScopes} otherwise
 * @param {boolean} collapses whether a list of one becomes its member
 * @returns {typeof api.removeGivenScopes}
 */
function remover(otherwise, collapses) {
  const missing = collapses ? packed.missing : packed.missingKeepingLists;
  return function removeGivenScopes(scopeset, expression) {
    /** @type {Value[]} */
    const values = [];
    const characters = flattenExpression(expression, values, false);
    const scope = collapses || values.length === 1 ? soleScope(values, characters) : null;
    const satisfied = askAboutCandidates(scopeset, scope);
    if (satisfied !== null) {
      return satisfied ? null : scope;
    }
    if (!addHeld(values, characters, scopeset)) {
      return otherwise(scopeset, expression);
    }
    const reply = cross(missing, values);
    return reply === null ? null : rebuild(values, reply);
  };
}

/** @typedef {(scopeset: readonly string[], scopesets: any) => boolean} ScopeMatch */

/**
 * @param {ScopeMatch} otherwise
 * @returns {ScopeMatch}
 */
function matcher(otherwise) {
  return function scopeMatch(scopeset, scopesets) {
    /** @type {Value[]} */
    const values = [];
    const characters = flattenLists(scopesets, values);
    const scope = soleScope(values, characters);
    return (
      (scope !== null && isValid(scope) ? askAboutCandidates(scopeset, scope) : null) ??
      (addHeld(values, characters, scopeset) ? cross(packed.satisfiesValid, values) : null) ??
      otherwise(scopeset, scopesets)
    );
  };
}

/**
 * The values of a call that has only an expression; `null` if that is irregular.
 * @param {unknown} expression
 * @param {(expression: unknown, values: Value[], strict: true) => number} flatten
 */
function flattenAlone(expression, flatten) {
  /** @type {Value[]} */
  const values = [];
  const characters = flatten(expression, values, true);
  return addHeld(values, characters, []) ? values : null;
}

/** @param {unknown} expression */
function validExpression(expression) {
  const values = flattenAlone(expression, flattenExpression);
  return (values && cross(packed.validate, values)) ?? plain.validExpression(expression);
}

/** @param {unknown} scopesets */
function validateScopeSets(scopesets) {
  const values = flattenAlone(scopesets, flattenLists);
  return (values && cross(packed.validate, values)) ?? plain.validateScopeSets(scopesets);
}

/** @param {api.ScopeExpression} expression */
function simplifyScopeExpression(expression) {
  const values = flattenAlone(expression, flattenExpression);
  const reply = values && cross(packed.simplify, values);
  return values === null || reply === null ? plain.simplifyScopeExpression(expression) : rebuild(values, reply);
}

module.exports = {
  removeGivenScopes: remover(plain.removeGivenScopes, true),
  satisfiesExpression,
  scopeMatch: matcher(plain.scopeMatch),
  scopesSatisfying,
  simplifyScopeExpression: Object.assign(simplifyScopeExpression, plain.simplifyScopeExpression),
  validExpression,
  validateScopeSets,
  v1: {
    removeGivenScopes: remover(plainV1.removeGivenScopes, false),
    scopeMatch: matcher(plainV1.scopeMatch),
  },
};
