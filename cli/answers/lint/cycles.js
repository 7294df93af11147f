'use strict';

// Finds every cycle in some roles, in one depth-first search. The resolver would stop at the first.
//
// The path is the roles that are being followed, each by the last of its remaining `assume:` scopes. If that leads to a
// role on the path, there is a cycle. One link of it is blamed and taken away, and the search goes on from there.

/** @import { Role } from '../../../index.js' */
/** @import { Mistake } from './rules.js' */

const { distinct, ranked, remembered } = require('../../common/collections.js');
const { ASSUME, assumedIds, canBeUnder, filledIn, isStarred } = require('../../common/scopes.js');
const { overlapFinder } = require('../../roles/overlaps.js');

/**
 * The widest wildcard is the likeliest mistake, and is in the most cycles.
 * @template {{ filled: string }} T
 * @param {T[]} links
 */
const widestFirst = links => ranked(links, ({ filled }) => [!isStarred(filled), filled.length]);

/**
 * The mistakes of each role that is blamed for a cycle.
 * @param {Role[]} roles
 */
function findCycles(roles) {
  const overlapping = overlapFinder(roles.map(({ roleId }) => ASSUME + roleId));
  /** The roles that a scope triggers, less those that are known to be in no cycle. */
  const targetsOf = remembered(scope => assumedIds(overlapping(scope)).sort().reverse());
  const linksOf = new Map(
    roles.map(({ roleId, scopes }) => {
      const links = distinct(scopes).map(scope => ({ roleId, scope, filled: filledIn(scope, roleId) }));
      return [roleId, widestFirst(links.filter(({ filled }) => canBeUnder(filled, ASSUME))).reverse()];
    }),
  );
  /** @type {(roleId: string) => Mistake[]} */
  const mistakesOf = remembered(() => []);

  for (const start of [...linksOf.keys()].sort()) {
    // A role that is taken off the path by a blamed link has its own turn, if it is not met again.
    const [path, depths] = [[start], new Map([[start, 0]])];
    while (path.length > 0) {
      const links = linksOf.get(path[path.length - 1]) ?? [];
      const targets = links.length > 0 ? targetsOf(links[links.length - 1].filled) : [];
      const next = targets.at(-1);
      if (links.length === 0) {
        depths.delete(String(path.pop()));
      } else if (next === undefined) {
        links.pop();
      } else if (linksOf.get(next)?.length === 0) {
        targets.pop();
      } else if (!depths.has(next)) {
        depths.set(next, path.push(next) - 1);
      } else {
        const ids = path.slice(depths.get(next));
        const [{ roleId, scope }] = widestFirst(ids.flatMap(id => linksOf.get(id)?.at(-1) ?? []));
        const around = [...ids.slice(ids.indexOf(roleId)), ...ids.slice(0, ids.indexOf(roleId) + 1)].join(' > ');
        mistakesOf(roleId).push({
          scope,
          message: `The role reaches itself: ${around}. Remove or narrow one of those links.`,
        });
        linksOf.get(roleId)?.pop();
        path.splice(Number(depths.get(roleId)) + 1).forEach(id => depths.delete(id));
      }
    }
  }
  return mistakesOf;
}

module.exports = { findCycles };
