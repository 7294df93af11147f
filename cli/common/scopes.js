'use strict';

// Stars, parameters and priorities, in scopes and in role ids.

const { normalizeScopeSet, patternMatch, scopeCompare } = require('../../index.js');

const ASSUME = 'assume:';
const PARAMETER = '<..>';
/** Stands for text that is not known. No valid scope has it, so only a wildcard from before it covers one that does. */
const ANY_TEXT = '\0';
/** Every pull request sends a message on this exchange, whatever the repository's policy. */
const PULL_REQUESTS = 'exchange/taskcluster-github/v1/pull-request';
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

/**
 * Whether it assumes a role with `$'` or another of JavaScript's replacement patterns, or may once `<..>` is filled in.
 * @param {string} scope
 */
const hasReplacement = scope => scope.startsWith(ASSUME) && /\$<\.\.>|(?:\$|<\.\.>)['`&$]/.test(scope);

/** @param {Iterable<string>} scopes */
const normalized = scopes => normalizeScopeSet([...scopes].sort(scopeCompare));

/**
 * The role ids in the `assume:` scopes.
 * @param {string[]} scopes
 */
const assumedIds = scopes => scopes.filter(scope => scope.startsWith(ASSUME)).map(scope => scope.slice(ASSUME.length));

/** @param {string[]} scopes */
const rolesAssumedBy = scopes => assumedIds(scopes).map(roleId => ({ roleId }));

/** @param {string} text */
const hasAnyText = text => text.includes(ANY_TEXT);

/**
 * The narrowest wildcard that covers a scope or an id whatever ANY_TEXT is. Without ANY_TEXT, the text itself.
 * @param {string} text
 */
const widened = text => (hasAnyText(text) ? `${text.split(ANY_TEXT)[0]}*` : text);

/**
 * A scope or an id as answers give it, with `<..>` for ANY_TEXT.
 * @param {string} text
 */
const withParameterSign = text => text.replace(ANY_TEXT, PARAMETER);

/**
 * What a role's scope is for an id that the role matches. For the role's own id, a `<..>` becomes the wildcard.
 * @param {string} scope
 * @param {string} roleId
 */
function filledIn(scope, roleId, id = roleId) {
  const parameter = id.slice(roleId.length - 1);
  const place = isStarred(parameter) ? /<\.\.>.*/ : PARAMETER;
  return isStarred(roleId) ? scope.replace(place, () => parameter) : scope;
}

/**
 * Whether two scopes grant any of the same, or two ids match any of the same.
 * @param {string} a
 * @param {string} b
 */
const overlaps = (a, b) => patternMatch(a, b) || patternMatch(b, a);

/**
 * @param {string} text a scope or an id
 * @param {string} prefix with or without a star
 */
const canBeUnder = (text, prefix) => overlaps(widened(text), `${withoutStar(prefix)}*`);

module.exports = {
  ANY_TEXT,
  ASSUME,
  PARAMETER,
  PRIORITIES,
  PULL_REQUESTS,
  assumedIds,
  canBeCompleted,
  canBeUnder,
  filledIn,
  hasAnyText,
  hasInnerStar,
  hasReplacement,
  isStarred,
  normalized,
  overlaps,
  rolesAssumedBy,
  widened,
  withParameterSign,
  withoutStar,
};
