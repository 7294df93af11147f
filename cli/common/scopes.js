'use strict';

// Stars and parameters, in scopes and in role ids.

const { normalizeScopeSet, patternMatch, scopeCompare } = require('../../index.js');

const ASSUME = 'assume:';
const PARAMETER = '<..>';

/** @param {string} text */
const isStarred = text => text.endsWith('*');

/** @param {string} text */
const withoutStar = text => (isStarred(text) ? text.slice(0, -1) : text);

/** @param {Iterable<string>} scopes */
const normalized = scopes => normalizeScopeSet([...scopes].sort(scopeCompare));

/**
 * The role ids in the `assume:` scopes.
 * @param {string[]} scopes
 */
const assumedIds = scopes => scopes.filter(scope => scope.startsWith(ASSUME)).map(scope => scope.slice(ASSUME.length));

/** @param {string[]} scopes */
const rolesAssumedBy = scopes => assumedIds(scopes).map(roleId => ({ roleId }));

/**
 * What a role's scope is when the parameter is `*`, which triggers every role that it ever can.
 * @param {string} scope
 * @param {string} roleId
 */
const widest = (scope, roleId) =>
  isStarred(roleId) && scope.includes(PARAMETER) ? `${scope.split(PARAMETER)[0]}*` : scope;

/**
 * Whether the scope is under the prefix, or is a wildcard that reaches under it.
 * @param {string} scope
 * @param {string} prefix without a star
 */
const overlaps = (scope, prefix) => patternMatch(`${prefix}*`, withoutStar(scope)) || patternMatch(scope, prefix);

module.exports = {
  ASSUME,
  PARAMETER,
  assumedIds,
  isStarred,
  normalized,
  overlaps,
  rolesAssumedBy,
  widest,
  withoutStar,
};
