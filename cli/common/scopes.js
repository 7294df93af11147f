'use strict';

// Stars, parameters and priorities, in scopes and in role ids.

const { normalizeScopeSet, patternMatch, scopeCompare } = require('../../index.js');

const ASSUME = 'assume:';
const PARAMETER = '<..>';
const PRIORITIES = ['highest', 'very-high', 'high', 'medium', 'low', 'very-low', 'lowest'];

/** @param {string} text */
const isStarred = text => text.endsWith('*');

/** @param {string} text */
const withoutStar = text => (isStarred(text) ? text.slice(0, -1) : text);

/**
 * `queue:*:linux`, but not `queue:**`.
 * @param {string} text
 */
const hasInnerStar = text => /\*[^*]/.test(text);

/**
 * Whether a text has some form or, if it ends in a star, can go on so that it has. It tries each ending of a sample:
 * with the sample `a/a`, that is `a/a`, `/a`, `a` and nothing.
 * @param {string} text
 * @param {RegExp} form
 * @param {string} sample the shortest text of that form
 */
function canBeCompleted(text, form, sample) {
  const endings = isStarred(text) ? Array.from(sample, (_, at) => sample.slice(at)) : [];
  return ['', ...endings].some(ending => form.test(withoutStar(text) + ending));
}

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
  PRIORITIES,
  assumedIds,
  canBeCompleted,
  hasInnerStar,
  isStarred,
  normalized,
  overlaps,
  rolesAssumedBy,
  widest,
  withoutStar,
};
