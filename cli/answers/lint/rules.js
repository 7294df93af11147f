'use strict';

// The rules of `lint`. A new rule is a new row. An error is what the auth service would refuse.

/** @import { Entry } from '../../input/listing.js' */

const { patternMatch, scopeCompare, validScope } = require('../../../index.js');
const { distinct, groupsOf } = require('../../common/collections.js');
const { quoted } = require('../../common/messages.js');
const {
  ASSUME,
  PARAMETER,
  canBeUnder,
  filledIn,
  hasInnerStar,
  hasReplacement,
  isStarred,
} = require('../../common/scopes.js');
const { whyNeverMatches } = require('./never-matches.js');

/** @typedef {{ scope: string | null, message: string }} Mistake */

/**
 * A role or a client, with what is worked out once for all the rules.
 * @typedef {object} Linted
 * @property {Entry} entry
 * @property {string | null} roleId `null` for a client
 * @property {string[]} badTemplates its scopes that use `<..>` in a way that the auth service refuses
 * @property {string[]} accepted its other valid scopes
 * @property {Mistake[]} cycles
 * @property {(scope: string) => boolean} triggersNoRole false too where that cannot be known
 */

/** @typedef {{ name: string, severity: 'error' | 'warning', find: (linted: Linted) => Mistake[] }} Rule */

/** `"a:b` and `a:b,`, as copying from a list leaves them. */
const STRAY_CHARACTER = /^["'`, ]|["'`, ]$/;
/** What the auth service allows, such as `github/1|octo/my-client`. */
const CLIENT_ID = /^[A-Za-z0-9!@/:.+|_-]+$/;
/** `repo:github.com/org/app`, alone or with GitHub's name for an event, or with `branch`, `tag` or `release` and no name. */
const WITHOUT_EVENT = /^repo:github\.com\/[^:*]*(?::(?:|pull_request|push|(?:branch|tag|release):?))?$/;
/** Routes require these as they stand, with or without a role. */
const REQUIRED_BY_ROUTES = ['hook-id:', 'scheduler-id:', 'worker-id:', 'worker-pool:'].map(kind => ASSUME + kind);

/**
 * A rule about each scope.
 * @param {(scope: string, linted: Linted) => boolean} isWrong
 * @param {string} message
 * @returns {Rule['find']}
 */
const eachScope = (isWrong, message) => linted =>
  distinct(linted.accepted)
    .filter(scope => isWrong(scope, linted))
    .map(scope => ({ scope, message }));

/**
 * A rule about the role or the client as a whole.
 * @param {(linted: Linted) => boolean} isWrong
 * @param {string} message
 * @returns {Rule['find']}
 */
const asAWhole = (isWrong, message) => linted => (isWrong(linted) ? [{ scope: null, message }] : []);

/** @type {Rule['find']} */
function findInvalidScopes({ entry, roleId, badTemplates }) {
  const all = (/** @type {string[]} */ scopes, /** @type {string} */ message) =>
    scopes.map(scope => ({ scope, message }));
  const patterns = roleId === null || validScope(roleId) ? [] : [ASSUME + roleId];
  const invalid = entry.scopes.filter(scope => !validScope(scope));
  return [
    ...all(patterns, "A role's id is printable ASCII. Rename the role."),
    ...all(invalid, 'A scope is a string of printable ASCII. Remove or replace anything else.'),
    ...all(badTemplates, 'A scope may have <..> only once, and may not end in *<..>. Rewrite it.'),
  ];
}

/** @type {Rule['find']} */
const findDuplicates = ({ accepted }) =>
  groupsOf(accepted, scope => scope)
    .filter(copies => copies.length > 1)
    .map(([scope]) => ({ scope, message: 'The auth service refuses a scope that is listed twice. List it once.' }));

/** @type {Rule['find']} */
function findRedundant({ accepted }) {
  const mistakes = [];
  let kept;
  for (const scope of distinct(accepted).sort(scopeCompare)) {
    if (kept !== undefined && patternMatch(kept, scope)) {
      mistakes.push({ scope, message: `${quoted(kept)} already satisfies it. Remove it.` });
    } else {
      kept = scope;
    }
  }
  return mistakes;
}

/** @type {Rule['find']} */
const findNeverMatching = ({ accepted }) =>
  distinct(accepted)
    // Other rules say better what is wrong with these.
    .filter(scope => !scope.endsWith('**') && !STRAY_CHARACTER.test(scope))
    .flatMap(scope => {
      const problem = whyNeverMatches(scope);
      // Corrected, it grants what was not granted before.
      return problem === null
        ? []
        : { scope, message: `${problem} Correct it only if it is needed, and otherwise remove it.` };
    });

/**
 * @param {string} scope
 * @param {Linted} linted
 */
function isUnknownRole(scope, { roleId, triggersNoRole }) {
  const filled = filledIn(scope, roleId ?? '');
  return (
    filled.startsWith(ASSUME) && !REQUIRED_BY_ROUTES.some(kind => canBeUnder(filled, kind)) && triggersNoRole(filled)
  );
}

/**
 * Those belong to the deployment's own configuration.
 * @param {Linted} linted
 */
const isStaticClient = ({ entry, roleId }) => roleId === null && entry.id.startsWith('static/');

/** @type {Rule[]} */
const RULES = [
  { name: 'invalid-scope', severity: 'error', find: findInvalidScopes },
  {
    name: 'double-star',
    severity: 'error',
    find: eachScope(scope => scope.endsWith('**'), 'The auth service refuses a scope that ends in **. Remove a star.'),
  },
  { name: 'duplicate-scope', severity: 'error', find: findDuplicates },
  {
    name: 'invalid-id',
    severity: 'error',
    find: asAWhole(({ roleId }) => roleId === '', "A role's id cannot be empty. Name the role."),
  },
  {
    name: 'invalid-id',
    severity: 'error',
    find: asAWhole(
      ({ entry, roleId }) => roleId === null && !CLIENT_ID.test(entry.id),
      "A client's id is made of letters, digits and ! @ / : . + | _ -. Rename the client.",
    ),
  },
  {
    name: 'static-client',
    severity: 'error',
    find: asAWhole(
      linted => isStaticClient(linted) && linted.entry.isFromTcAdmin === true,
      "The auth service will not create or change a client under static/. Take it out of tc-admin's resources.",
    ),
  },
  { name: 'cycle', severity: 'error', find: ({ cycles }) => cycles },
  {
    name: 'inner-star',
    severity: 'warning',
    find: eachScope(
      hasInnerStar,
      'Only a final * is a wildcard; this one is plain text. List the scopes, or end at the star.',
    ),
  },
  {
    name: 'star-in-id',
    severity: 'warning',
    find: asAWhole(
      ({ roleId }) => roleId !== null && roleId.slice(0, -1).includes('*'),
      "Only a final * in a role's id is a wildcard; any other is plain text. Make a role for each id, or end at the star.",
    ),
  },
  {
    name: 'no-event',
    severity: 'warning',
    find: asAWhole(
      ({ roleId }) => roleId !== null && WITHOUT_EVENT.test(roleId),
      'No GitHub event assumes this role. After the repository, put :pull-request, :branch:NAME, :tag:NAME or :release:ACTION, or :* for all.',
    ),
  },
  {
    name: 'stray-character',
    severity: 'warning',
    find: eachScope(
      scope => STRAY_CHARACTER.test(scope),
      'A quote, comma or space at its end is part of the scope. Remove it.',
    ),
  },
  {
    name: 'unused-parameter',
    severity: 'warning',
    find: eachScope(
      (scope, { roleId }) => !isStarred(roleId ?? '') && scope.includes(PARAMETER),
      'Only a role whose id ends in * fills in <..>; here it is plain text. Write the value out.',
    ),
  },
  {
    name: 'replacement-pattern',
    severity: 'warning',
    find: eachScope(
      hasReplacement,
      "When the auth service fills in <..>, it reads $', $`, $& and $$ as replacement patterns, so this may grant far more than it seems. Remove the scope.",
    ),
  },
  { name: 'never-matches', severity: 'warning', find: findNeverMatching },
  { name: 'redundant', severity: 'warning', find: findRedundant },
  {
    name: 'unknown-role',
    severity: 'warning',
    find: eachScope(isUnknownRole, 'It triggers no role. Correct it, create the role, or remove it.'),
  },
];

module.exports = { RULES, isStaticClient };
