'use strict';

// Finds every cycle in some roles. The resolver stops at the first, so each is taken away in turn.

/** @import { Role, ScopeError } from '../../../index.js' */
/** @import { Mistake } from './rules.js' */

const { RoleResolver } = require('../../../index.js');
const { ranked } = require('../../common/collections.js');
const { ASSUME, assumedIds, canBeUnder, filledIn, isStarred, overlaps } = require('../../common/scopes.js');

/**
 * The `assume:` scopes around one cycle, if there is any.
 * @param {Role[]} roles
 * @returns {ScopeError['cycle']}
 */
function cycleIn(roles) {
  try {
    new RoleResolver(roles);
    return undefined;
  } catch (error) {
    if (error instanceof RangeError) {
      throw error;
    }
    return Object(error).cycle;
  }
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
    const cycle = cycleIn(linked);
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

module.exports = { findCycles };
