'use strict';

// The roles that may lead to some scopes, found without expanding any. It goes backwards: to the roles that list such a
// scope, then to those that list an `assume:` for one of these, and so on. A `<..>` counts as a `*`, so it can name too
// many, but never too few.

/** @import { Entries } from '../input/listing.js' */

const { distinct } = require('../common/collections.js');
const { ASSUME, assumedIds, filledIn } = require('../common/scopes.js');
const { overlapFinder } = require('./overlaps.js');

/**
 * Returns a function that gives the sorted ids of the roles whose expansion may overlap any of some scopes.
 * @param {Entries} roles
 */
function leadFinder(roles) {
  /** @type {Map<string, string[]>} */
  const listedBy = new Map();
  for (const { id, scopes } of roles.values()) {
    for (const scope of scopes) {
      const wide = filledIn(scope, id);
      (listedBy.get(wide) ?? listedBy.set(wide, []).get(wide))?.push(id);
    }
  }
  const listedScopes = overlapFinder(listedBy.keys());
  const ownScopes = overlapFinder(Array.from(roles.keys(), id => ASSUME + id));

  return (/** @type {string[]} */ scopes) => {
    const wanted = new Set(scopes);
    for (const scope of wanted) {
      listedScopes(scope).forEach(listed => listedBy.get(listed)?.forEach(id => wanted.add(ASSUME + id)));
    }
    return assumedIds(distinct([...wanted].flatMap(ownScopes))).sort();
  };
}

module.exports = { leadFinder };
