'use strict';

// The rules of `lint`. A new rule is a new row. An error is what the auth service would refuse.

/** @import { Entry } from '../../input/listing.js' */

const { patternMatch, scopeCompare, validScope } = require('../../../index.js');
const { distinct, groupsOf } = require('../../common/collections.js');
const { aboutEncoding, quoted } = require('../../common/messages.js');
const {
  ASSUME,
  PARAMETER,
  assumedIds,
  canBeUnder,
  filledIn,
  hasInnerStar,
  hasReplacement,
  isStarred,
} = require('../../common/scopes.js');
const { problemWith, whyNeverMatches } = require('./never-matches.js');

/** @typedef {{ scope: string | null, message: string }} Mistake */

/**
 * A role or a client, with what is worked out once for all the rules.
 * @typedef {object} Linted
 * @property {Entry} entry
 * @property {string | null} roleId `null` for a client
 * @property {string[]} badTemplates its scopes that use `<..>` in a way that the auth service refuses
 * @property {string[]} accepted its other valid scopes
 * @property {Mistake[]} cycles
 * @property {(scope: string) => boolean | null} triggersRole `null` where that cannot be known
 * @property {(scope: string) => { roleId: string, granted: string }[]} filledWith what roles make of it, with their `<..>`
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

/** Corrected, a scope grants what was not granted before. */
const IF_NEEDED = 'Correct it only if it is needed, and otherwise remove it.';
const NO_EVENT = 'No GitHub event assumes such an id.';

/** @type {(scopes: string[], message: string) => Mistake[]} */
const mistakesOf = (scopes, message) => scopes.map(scope => ({ scope, message }));

/**
 * A rule about each scope.
 * @param {(scope: string, linted: Linted) => boolean} isWrong
 * @param {string} message
 * @returns {Rule['find']}
 */
const eachScope = (isWrong, message) => linted =>
  distinct(linted.accepted).flatMap(scope => (isWrong(scope, linted) ? { scope, message } : []));

/**
 * A rule about what each scope becomes. The mistake may be in the parameter or in the role, so it gives no advice.
 * @param {(granted: string, linted: Linted) => string | null} problemOf
 * @returns {Rule['find']}
 */
const onceFilled = problemOf => linted =>
  distinct(linted.accepted).flatMap(scope =>
    linted.filledWith(scope).flatMap(({ roleId, granted }) => {
      const problem = problemOf(granted, linted);
      return problem
        ? { scope, message: `The role ${quoted(roleId)} fills in <..>, and makes that ${quoted(granted)}. ${problem}` }
        : [];
    }),
  );

/**
 * A rule about the role or the client as a whole.
 * @param {(linted: Linted) => boolean} isWrong
 * @param {string} message
 * @returns {Rule['find']}
 */
const asAWhole = (isWrong, message) => linted => (isWrong(linted) ? [{ scope: null, message }] : []);

/** @type {Rule['find']} */
function findInvalidScopes({ entry, roleId, badTemplates }) {
  const patterns = roleId === null || validScope(roleId) ? [] : [ASSUME + roleId];
  const invalid = entry.scopes.filter(scope => !validScope(scope));
  return [
    ...mistakesOf(patterns, "A role's id is printable ASCII. Rename the role."),
    ...mistakesOf(
      invalid,
      'A scope is a string of printable ASCII. Remove or replace anything else.' +
        aboutEncoding(JSON.stringify(invalid)),
    ),
    ...mistakesOf(badTemplates, 'A scope may have <..> only once, and may not end in *<..>. Rewrite it.'),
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

/**
 * Other rules say better what is wrong with some scopes, and one that triggers a role grants through it.
 * @param {string} scope
 * @param {Linted} linted
 */
const mayBeUseless = (scope, { roleId, triggersRole }) =>
  !scope.endsWith('**') && !STRAY_CHARACTER.test(scope) && !triggersRole(filledIn(scope, roleId ?? ''));

/** @type {Rule['find']} */
const findNeverMatching = linted =>
  distinct(linted.accepted).flatMap(scope => {
    const problem = whyNeverMatches(scope);
    return problem !== null && mayBeUseless(scope, linted) ? { scope, message: `${problem} ${IF_NEEDED}` } : [];
  });

/**
 * @param {string} scope
 * @param {Linted} linted
 */
function isUnknownRole(scope, { roleId, triggersRole }) {
  const filled = filledIn(scope, roleId ?? '');
  return (
    filled.startsWith(ASSUME) &&
    !REQUIRED_BY_ROUTES.some(kind => canBeUnder(filled, kind)) &&
    triggersRole(filled) === false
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
    find: eachScope(
      scope => scope.endsWith('**'),
      'The auth service refuses a scope that ends in **. Write out only what is needed.',
    ),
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
      'Only a final * is a wildcard. This one is plain text, so it grants nothing as it is. Write out each scope that is needed.',
    ),
  },
  {
    name: 'star-in-id',
    severity: 'warning',
    find: asAWhole(
      ({ roleId }) => roleId !== null && roleId.slice(0, -1).includes('*'),
      "Only a final * in a role's id is a wildcard. This one is plain text, so it grants nothing as it is. Make a role for each id that needs one.",
    ),
  },
  {
    name: 'no-event',
    severity: 'warning',
    find: asAWhole(
      ({ roleId }) => roleId !== null && WITHOUT_EVENT.test(roleId),
      `${NO_EVENT} If the role is needed, end its id with the one event that needs it: :branch:NAME, :tag:NAME, :release:ACTION, or :pull-request, which strangers may get.`,
    ),
  },
  {
    name: 'no-event',
    severity: 'warning',
    find: onceFilled(granted => (assumedIds([granted]).some(id => WITHOUT_EVENT.test(id)) ? NO_EVENT : null)),
  },
  {
    name: 'stray-character',
    severity: 'warning',
    find: eachScope(
      scope => STRAY_CHARACTER.test(scope),
      `A quote, comma or space at its end is part of the scope. ${IF_NEEDED}`,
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
  {
    name: 'never-matches',
    severity: 'warning',
    find: asAWhole(
      ({ roleId }) => Boolean(roleId?.startsWith(ASSUME)),
      "A role's id is what follows assume:, so this one applies to no one. If the role is needed, take assume: off its id. Whoever assumes that id then gets all its scopes.",
    ),
  },
  {
    name: 'never-matches',
    severity: 'warning',
    find: onceFilled((granted, linted) => (mayBeUseless(granted, linted) ? problemWith(granted) : null)),
  },
  { name: 'redundant', severity: 'warning', find: findRedundant },
  {
    name: 'unknown-role',
    severity: 'warning',
    find: eachScope(isUnknownRole, `It triggers no role. ${IF_NEEDED}`),
  },
];

module.exports = { RULES, isStaticClient };
