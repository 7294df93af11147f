'use strict';

// The held scope that comes nearest to a needed one, compared part by part.
//
// For the needed `queue:create-task:high:web/linux`, the held `queue:create-task:low:web/*` has four parts to compare,
// since its star covers the rest. Three are the same and one differs, which scores 3 - 1. The best score wins.

const { patternMatch } = require('../../../index.js');

/** Real scopes have about ten, and each comparison takes time for every one. */
const MOST_PARTS = 30;

/** Each part keeps the separator that follows it: `a:b/c` has `a:`, `b/` and `c`. */
const partsOf = (/** @type {string} */ scope) => scope.split(/(?<=[:/.])/);

/**
 * The parts from `first` to `last`, with an ellipsis for what is around them.
 * @param {string[]} parts
 * @param {number} first
 * @param {number} last
 */
const excerpt = (parts, first, last) =>
  `…${parts[first - 1].slice(-1)}${parts.slice(first, last + 1).join('')}${last + 1 < parts.length ? '…' : ''}`;

/**
 * `null` if no held scope has more parts in common with it than not.
 * @param {Iterable<string>} held
 * @param {string} needed
 */
function closestScope(held, needed) {
  const wanted = partsOf(needed);
  let [closest, best] = [/** @type {{ scope: string, has: string, needs: string } | null} */ (null), 0];
  for (const scope of held) {
    if (wanted.length < 2 || wanted.length > MOST_PARTS || !scope.startsWith(wanted[0])) {
      continue;
    }
    const parts = partsOf(scope);
    const star = scope.endsWith('*') ? parts.length - 1 : -1;
    const isCovered = star >= 0 && star < wanted.length && patternMatch(parts[star], wanted.slice(star).join(''));
    const compared = isCovered ? star : Math.max(parts.length, wanted.length);
    const differing = Array.from({ length: compared }, (_, at) => at).filter(at => parts[at] !== wanted[at]);
    // Parts that only one of the two has make a single difference, and a later difference is a smaller one.
    const extra = Math.max(0, differing.filter(at => at >= Math.min(parts.length, wanted.length) - 1).length - 1);
    const score = compared - 2 * differing.length + extra - 1 / (2 + differing[0]);
    if (score > best && differing[0] > 0) {
      const [first, last] = [differing[0], differing[differing.length - 1]];
      [closest, best] = [{ scope, has: excerpt(parts, first, last), needs: excerpt(wanted, first, last) }, score];
    }
  }
  return closest;
}

module.exports = { closestScope };
