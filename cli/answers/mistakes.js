'use strict';

// The rules of `lint`.

/** @import { Entry } from '../input/listing.js' */

const { RoleResolver, patternMatch, scopeCompare, validScope } = require('../../index.js');
const { groupsOf } = require('../collections.js');
const { PARAMETER, widest } = require('../deployment/starred.js');
const { quoted } = require('../error.js');

const ERRORS = ['invalid-scope', 'double-star', 'cycle', 'duplicate-scope', 'invalid-id', 'static-client'];

/** `queue:*:linux`, but not `queue:**`. */
const INNER_STAR = /\*[^*]/;
/** `"a:b` and `a:b,`, as copying from a list leaves them. */
const STRAY_CHARACTER = /^["'`, ]|["'`, ]$/;
/** What the auth service allows, such as `github/1|octo/my-client`. */
const CLIENT_ID = /^[A-Za-z0-9!@/:.+|_-]+$/;

/** @typedef {[rule: string, scope: string | null, message: string]} Mistake */
/** @typedef {{ rule: string, severity: string, roleId?: string, clientId?: string, scope: string | null, message: string }} Finding */

/** @type {[rule: string, applies: (scope: string, hasParameter: boolean) => boolean, message: string][]} */
const SPELLING_RULES = [
  ['double-star', scope => scope.endsWith('**'), 'The auth service refuses a scope that ends in **. Remove a star.'],
  [
    'inner-star',
    scope => INNER_STAR.test(scope),
    'Only a final * is a wildcard; this one is plain text. List the scopes, or end at the star.',
  ],
  [
    'stray-character',
    scope => STRAY_CHARACTER.test(scope),
    'A quote, comma or space at its end is part of the scope. Remove it.',
  ],
  [
    'unused-parameter',
    (scope, hasParameter) => !hasParameter && scope.includes(PARAMETER),
    'Only a role whose id ends in * fills in <..>; here it is plain text. Write the value out.',
  ],
];

/**
 * @param {Entry} entry
 * @param {boolean} isRole
 * @returns {Mistake[]}
 */
function mistakesInId({ id, isFromTcAdmin }, isRole) {
  if (isRole) {
    if (id === '') {
      return [['invalid-id', null, "A role's id cannot be empty. Name the role."]];
    }
    return validScope(id)
      ? []
      : [['invalid-scope', `assume:${id}`, "A role's id is printable ASCII. Rename the role."]];
  }
  if (!CLIENT_ID.test(id)) {
    return [['invalid-id', null, "A client's id is made of letters, digits and ! @ / : . + | _ -. Rename the client."]];
  }
  const advice =
    "The auth service will not create or change a client under static/. Take it out of tc-admin's resources.";
  return isFromTcAdmin && id.startsWith('static/') ? [['static-client', null, advice]] : [];
}

/**
 * The resolver's error for these roles, if it has this code.
 * @param {import('../../index.js').Role[]} roles
 * @param {string} code
 */
function refusalOf(roles, code) {
  try {
    new RoleResolver(roles);
  } catch (error) {
    if (error instanceof RangeError) {
      throw error;
    }
    return Object(error).code === code ? Object(error) : null;
  }
  return null;
}

/**
 * The scopes that the auth service would take. Adds a mistake for each of the others.
 * @param {Entry} entry
 * @param {string | null} roleId
 * @param {Mistake[]} mistakes
 */
function acceptedScopes({ scopes }, roleId, mistakes) {
  for (const scope of scopes.filter(scope => !validScope(scope))) {
    mistakes.push(['invalid-scope', scope, 'A scope is a string of printable ASCII. Remove or replace anything else.']);
  }
  let accepted = scopes.filter(validScope);
  while (roleId?.endsWith('*') && accepted.some(scope => scope.includes(PARAMETER))) {
    const error = refusalOf([{ roleId: '*', scopes: accepted }], 'InvalidScopeError');
    if (error === null) {
      break;
    }
    mistakes.push([
      'invalid-scope',
      error.scope,
      'A scope may have <..> only once, and may not end in *<..>. Rewrite it.',
    ]);
    accepted = accepted.filter(scope => scope !== error.scope);
  }
  return accepted;
}

/**
 * @param {string[]} scopes
 * @returns {Mistake[]}
 */
function redundancies(scopes) {
  /** @type {string | undefined} */
  let kept;
  return groupsOf(scopes.toSorted(scopeCompare), scope => scope).flatMap(([scope, ...repeats]) => {
    /** @type {Mistake[]} */
    const mistakes = [];
    if (repeats.length > 0) {
      mistakes.push(['duplicate-scope', scope, 'The auth service refuses a scope that is listed twice. List it once.']);
    }
    if (kept !== undefined && patternMatch(kept, scope)) {
      mistakes.push(['redundant', scope, `${quoted(kept)} already satisfies it. Remove it.`]);
    } else {
      kept = scope;
    }
    return mistakes;
  });
}

/**
 * Blames one scope for each cycle, and takes that away to find the next.
 * @param {{ roleId: string, scopes: string[] }[]} roles
 * @param {(roleId: string, mistake: Mistake) => void} report
 */
function findCycles(roles, report) {
  const linksOf = (/** @type {(typeof roles)[number]} */ { roleId, scopes }) =>
    scopes.filter(scope => scope.startsWith('assume:') || patternMatch(widest(scope, roleId), 'assume:'));
  // A role that leads nowhere is in no cycle.
  const links = new Map(roles.map(role => [role.roleId, linksOf(role)]));
  const linked = () =>
    [...links]
      .filter(([, scopes]) => scopes.length > 0)
      .map(([roleId, scopes]) => ({ roleId, scopes: scopes.map(scope => widest(scope, roleId)) }));
  for (let error; (error = refusalOf(linked(), 'DependencyCycleError'));) {
    /** @type {string[]} */
    const ids = error.cycle.map((/** @type {string} */ pattern) => pattern.slice('assume:'.length));
    const steps = ids
      .slice(1)
      .flatMap((next, i) =>
        (links.get(ids[i]) ?? [])
          .map(scope => ({ at: i, scope, filled: widest(scope, ids[i]) }))
          .filter(({ filled }) => patternMatch(filled, `assume:${next}`) || patternMatch(`assume:${next}`, filled)),
      );
    // The widest wildcard is the likeliest mistake, and is in the most cycles.
    const [{ at, scope }] = steps.sort(
      (a, b) => Number(b.filled.endsWith('*')) - Number(a.filled.endsWith('*')) || a.filled.length - b.filled.length,
    );
    const around = [...ids.slice(at, -1), ...ids.slice(0, at + 1)].join(' > ');
    report(ids[at], ['cycle', scope, `The role reaches itself: ${around}. Remove or narrow one of those links.`]);
    links.set(ids[at], links.get(ids[at])?.filter(other => other !== scope) ?? []);
  }
}

/**
 * Errors first, and otherwise in the order of the listing.
 * @param {Entry[]} roles
 * @param {Entry[]} clients
 * @param {boolean} isPartial whether there are roles that are not listed
 * @returns {Finding[]}
 */
function findMistakes(roles, clients, isPartial) {
  /** @type {Finding[]} */
  const findings = [];
  const report = (/** @type {object} */ holder, /** @type {Mistake} */ [rule, scope, message]) =>
    findings.push({ rule, severity: ERRORS.includes(rule) ? 'error' : 'warning', ...holder, scope, message });

  // Here a scope that triggers any role expands to two.
  const probe = new RoleResolver(
    roles.filter(({ id }) => validScope(id)).map(({ id }) => ({ roleId: id, scopes: ['x'] })),
  );
  const isUnknownRole = (/** @type {string} */ scope) =>
    !isPartial && scope.startsWith('assume:') && probe.expand([scope]).length === 1;

  const check = (/** @type {Entry} */ entry, /** @type {string | null} */ roleId) => {
    const mistakes = mistakesInId(entry, roleId !== null);
    const scopes = acceptedScopes(entry, roleId, mistakes);
    for (const scope of new Set(scopes)) {
      for (const [rule, , message] of SPELLING_RULES.filter(([, applies]) =>
        applies(scope, Boolean(roleId?.endsWith('*'))),
      )) {
        mistakes.push([rule, scope, message]);
      }
      if (isUnknownRole(widest(scope, roleId))) {
        mistakes.push(['unknown-role', scope, 'It triggers no role. Correct it, create the role, or remove it.']);
      }
    }
    [...mistakes, ...redundancies(scopes)].forEach(mistake =>
      report(roleId === null ? { clientId: entry.id } : { roleId }, mistake),
    );
    return scopes;
  };

  const accepted = roles.map(role => ({ roleId: role.id, scopes: check(role, role.id) }));
  clients.forEach(client => check(client, null));
  findCycles(
    accepted.filter(({ roleId }) => validScope(roleId)),
    (roleId, mistake) => report({ roleId }, mistake),
  );
  return findings.sort((a, b) => a.severity.localeCompare(b.severity));
}

module.exports = { findMistakes };
