'use strict';

// Finds, among many scopes, those that grant any of the same as another, without comparing it with each.

const { distinct, rangeWithPrefix } = require('../common/collections.js');
const { isStarred, withoutStar } = require('../common/scopes.js');

/**
 * Returns a function that gives the scopes which cover a scope, and those which it covers. It works for ids too.
 * @param {Iterable<string>} scopes
 */
function overlapFinder(scopes) {
  const known = new Set(scopes);
  const sorted = [...known].sort();
  const stemLengths = distinct(sorted.filter(isStarred).map(scope => scope.length - 1));
  return (/** @type {string} */ scope) => {
    const stem = withoutStar(scope);
    const wider = stemLengths.filter(length => length <= stem.length).map(length => `${stem.slice(0, length)}*`);
    const { start, end } = rangeWithPrefix(sorted, stem);
    const narrower = isStarred(scope) ? sorted.slice(start, end) : [scope];
    return distinct([...wider, ...narrower]).filter(one => known.has(one));
  };
}

module.exports = { overlapFinder };
