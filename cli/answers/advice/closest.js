'use strict';

// The held scope that comes nearest to a needed one, compared part by part.
//
// For the needed `queue:create-task:high:web/linux`, the held `queue:create-task:low:web/*` has four parts to compare,
// since its star covers the rest. Three are the same and one differs, so it leads by two. The greatest lead wins.

const { patternMatch } = require('../../../index.js');
const { ranked } = require('../../common/collections.js');
const { isStarred, withoutStar } = require('../../common/scopes.js');

/** Real scopes have about ten, and each comparison takes time for every one. */
const MOST_PARTS = 30;

/** Each part keeps the separator that follows it: `a:b/c` has `a:`, `b/` and `c`. */
const partsOf = (/** @type {string} */ scope) => scope.split(/(?<=[:/.])/);

/** The same, cut at each hyphen too, for a wildcard that ends inside a part: `level-1-*`. */
const finerPartsOf = (/** @type {string} */ scope) => scope.split(/(?<=[:/.-])/);

/**
 * The parts from `first` to `last`, with an ellipsis for what is around them.
 * @param {string[]} parts
 * @param {number} first
 * @param {number} last
 */
const excerpt = (parts, first, last) =>
  `…${parts[first - 1].slice(-1)}${parts.slice(first, last + 1).join('')}${last + 1 < parts.length ? '…' : ''}`;

/**
 * `differing` is the places at which the parts differ. `lead` is how many more are the same than differ.
 * @param {string} scope
 * @param {string[]} wanted
 */
function compareParts(scope, wanted) {
  const parts = partsOf(scope);
  const last = parts.length - 1;
  const coversRest = isStarred(scope) && last < wanted.length && patternMatch(parts[last], wanted.slice(last).join(''));
  const compared = coversRest ? last : Math.max(parts.length, wanted.length);
  const differing = Array.from({ length: compared }, (_, at) => at).filter(at => parts[at] !== wanted[at]);
  const same = compared - differing.length;
  // From the last part of the shorter one on, all that differs is a single difference.
  const inTail = differing.filter(at => at >= Math.min(parts.length, wanted.length) - 1).length;
  const differences = differing.length - inTail + Math.min(inTail, 1);
  return { scope, parts, differing, lead: same - differences };
}

/**
 * The needed scope with one piece replaced by the held scope's, if that is all it takes for it to be satisfied.
 * @param {string} held
 * @param {string} needed
 * @param {(scope: string) => string[]} piecesOf
 */
function withOneReplaced(held, needed, piecesOf) {
  const own = piecesOf(withoutStar(held));
  const wanted = piecesOf(needed);
  const at = own.findIndex((piece, index) => piece !== wanted[index]);
  const separatorOf = (/** @type {string} */ piece) => piece.match(/[:/.-]$/)?.[0];
  if (at < 0 || at >= wanted.length || separatorOf(own[at]) !== separatorOf(wanted[at])) {
    return undefined;
  }
  const changed = wanted.with(at, own[at]).join('');
  return patternMatch(held, changed) ? changed : undefined;
}

/**
 * `null` if no held scope has more parts in common with it than not.
 * @param {string[]} held
 * @param {string} needed
 */
function closestScope(held, needed) {
  const wanted = partsOf(needed);
  if (wanted.length < 2 || wanted.length > MOST_PARTS) {
    return null;
  }
  const near = held
    .filter(scope => scope.startsWith(wanted[0]))
    .map(scope => compareParts(scope, wanted))
    .filter(({ differing, lead }) => lead > 0 && differing[0] > 0);
  if (near.length === 0) {
    return null;
  }
  // Of two with the same lead, the one that agrees for longer is closer.
  const [{ scope, parts, differing }] = ranked(near, ({ lead, differing }) => [-lead, -differing[0]]);
  const first = differing[0];
  const last = differing[differing.length - 1];
  const instead = withOneReplaced(scope, needed, partsOf) ?? withOneReplaced(scope, needed, finerPartsOf);
  return {
    needed,
    scope,
    has: excerpt(parts, first, last),
    needs: excerpt(wanted, first, last),
    ...(instead && { instead }),
  };
}

module.exports = { closestScope };
