'use strict';

// Finds everything in some roles that the resolver refuses. It stops at the first fault, so each is taken away in turn.

/** @import { Role, ScopeError } from '../../../index.js' */
/** @import { Mistake } from './rules.js' */

const { RoleResolver } = require('../../../index.js');
const { ranked } = require('../../common/collections.js');
const { ASSUME, PARAMETER, assumedIds, canBeUnder, filledIn, isStarred, overlaps } = require('../../common/scopes.js');

/**
 * The resolver's error for these roles, if it has this code.
 * @param {Role[]} roles
 * @param {ScopeError['code']} code
 * @returns {ScopeError | null}
 */
function resolverError(roles, code) {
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
 * The scopes of a starred role that misuse `<..>`.
 * @param {string[]} scopes valid ones
 */
function findBadTemplates(scopes) {
  const bad = [];
  let rest = scopes.filter(scope => scope.includes(PARAMETER));
  while (rest.length > 0) {
    const error = resolverError([{ roleId: '*', scopes: rest }], 'InvalidScopeError');
    if (error === null) {
      break;
    }
    bad.push(String(error.scope));
    rest = rest.filter(scope => scope !== error.scope);
  }
  return bad;
}

/**
 * The link to blame for a cycle. The widest wildcard is the likeliest mistake, and is in the most cycles.
 * @param {string[]} ids around the cycle, with the first one again at the end
 * @param {Map<string, string[]>} links
 */
function widestLink(ids, links) {
  const steps = ids.slice(1).flatMap((next, at) => {
    const leaving = (links.get(ids[at]) ?? []).map(scope => ({ at, scope, filled: filledIn(scope, ids[at]) }));
    return leaving.filter(({ filled }) => overlaps(filled, ASSUME + next));
  });
  return ranked(steps, ({ filled }) => [!isStarred(filled), filled.length])[0];
}

/**
 * The mistakes of each role that is blamed for a cycle.
 * @param {Role[]} roles
 */
function findCycles(roles) {
  /** @type {Map<string, Mistake[]>} */
  const mistakes = new Map();
  const links = new Map(
    roles.map(({ roleId, scopes }) => [roleId, scopes.filter(scope => canBeUnder(filledIn(scope, roleId), ASSUME))]),
  );
  for (;;) {
    // A role that leads nowhere is in no cycle.
    const linked = [...links]
      .filter(([, scopes]) => scopes.length > 0)
      .map(([roleId, scopes]) => ({ roleId, scopes: scopes.map(scope => filledIn(scope, roleId)) }));
    const cycle = resolverError(linked, 'DependencyCycleError')?.cycle;
    if (cycle === undefined) {
      return mistakes;
    }
    const ids = assumedIds(cycle);
    const { at, scope } = widestLink(ids, links);
    const around = [...ids.slice(at, -1), ...ids.slice(0, at + 1)].join(' > ');
    const message = `The role reaches itself: ${around}. Remove or narrow one of those links.`;
    mistakes.set(ids[at], [...(mistakes.get(ids[at]) ?? []), { scope, message }]);
    links.set(ids[at], links.get(ids[at])?.filter(other => other !== scope) ?? []);
  }
}

module.exports = { findBadTemplates, findCycles };
