'use strict';

// Finds, among many scopes, those that grant any of the same as another, without comparing it with each.
//
// Those under a wildcard are together in sorted order. For those above a scope, each wildcard knows the next wider one:
//
//   a*  <-  ab*  <-  abc*        For `abd`, the last wildcard that sorts before it is `abc*`. That does not cover it,
//                                but whatever does is on the way from there: `ab*` and `a*`.

const { countWhile, startingWith } = require('../common/collections.js');
const { isStarred, withoutStar } = require('../common/scopes.js');

/**
 * Returns a function that gives the scopes which cover a scope, and those which it covers. It works for ids too.
 * @param {Iterable<string>} scopes
 */
function overlapFinder(scopes) {
  const known = new Set(scopes);
  const sorted = [...known].sort();
  const stems = sorted.filter(isStarred).map(withoutStar).sort();
  /** @type {number[]} For each stem, where the longest one that it starts with is, or -1. */
  const wider = [];

  /** @type {(text: string, from: number) => number} */
  function longestStemOf(text, from) {
    let at = from;
    while (at >= 0 && !text.startsWith(stems[at])) {
      at = wider[at];
    }
    return at;
  }
  stems.forEach((stem, at) => wider.push(longestStemOf(stem, at - 1)));

  return (/** @type {string} */ scope) => {
    const stem = withoutStar(scope);
    const found = isStarred(scope) ? startingWith(sorted, stem) : [scope, `${scope}*`].filter(one => known.has(one));
    const before = countWhile(stems.length, at => stems[at] < stem);
    for (let at = longestStemOf(stem, before - 1); at >= 0; at = wider[at]) {
      found.push(`${stems[at]}*`);
    }
    return found;
  };
}

module.exports = { overlapFinder };
