'use strict';

// What can be made of a message with a part that was not copied, or that comes from another message.
//
// A service's message says first what is missing, and then what is required. The two are used together only if they
// agree. A missing block without its heading may have lost its start too, so it counts only if we can see both its ends.

/** @import { ScopeExpression } from '../../index.js' */
/** @import { Block } from './blocks.js' */

const { removeGivenScopes, simplifyScopeExpression } = require('../../index.js');
const { distinct } = require('../common/collections.js');
const { mapScopes, scopesIn } = require('../common/expression.js');
const { Damage, SCOPE_LIKE, readExpression, trimmed } = require('./blocks.js');
const { MISSING } = require('./layouts.js');

const LONGEST_HEADLESS = 1 << 16;
/** The start of `{"AllOf": [` or `{ "AnyOf": [`, with any gaps. */
const EXPRESSION_START = /\{[\s>]{0,200}"(?:AllOf|AnyOf)"/g;
/** ```` ``` ````, `'''` or `~~~`. */
const FENCE = /```|'''|~~~/;
/** The last word of a text, without a backtick that opens the message: `a:b` in `see a:b`. */
const LAST_WORD = /(?<![^\s`])[^\s`]+$/;
/** The `[` or `",` or `},` before a member of a list, or the end of the other half's heading, `scope expression: ``` `. */
const NOT_THE_START = /(?:\[|["}],|(?:sion|^i?o?n):[\s>`']*(?:json)?)$/;
/** The `,` or `]` after a member of a list, or the `--- * method:` that follows only the other half. */
const NOT_THE_END = /^[\s>]*(?:[,\]]|[\s>`']*---[\s>]+\* method)/;

/** @param {string} text */
function tryBlock(text) {
  try {
    return readExpression(text, MISSING);
  } catch (damage) {
    if (damage instanceof Damage) {
      return null;
    }
    throw damage;
  }
}

/**
 * The outermost JSON expressions in a text, up to the first that is not whole, which is `null`.
 * @param {string} text
 * @returns {Generator<Block | null>}
 */
function* expressionsIn(text) {
  for (let from = 0; ;) {
    EXPRESSION_START.lastIndex = from;
    const start = EXPRESSION_START.exec(text)?.index;
    if (start === undefined) {
      return;
    }
    const block = tryBlock(text.slice(start));
    const before = trimmed(text.slice(Math.max(0, start - 200), start));
    from = start + (block?.end ?? 0);
    if (block === null || NOT_THE_START.test(before) || NOT_THE_END.test(text.slice(from, from + 200))) {
      yield null;
      return;
    }
    yield { ...block, end: from };
  }
}

/**
 * The block with which a text ends; `null` if there is none.
 * @param {string} text what stands before the second heading
 * @returns {Block | null}
 */
function blockAtEnd(text) {
  const tail = trimmed(text.slice(-LONGEST_HEADLESS));
  const fence = tail.slice(-3).match(FENCE)?.[0];
  const inside = fence ? trimmed(tail.slice(0, -3)) : tail;
  if (inside.endsWith('}')) {
    const last = [...expressionsIn(inside)].at(-1);
    return last?.end === inside.length ? last : null;
  }
  const opening = fence ? inside.lastIndexOf(fence) : -1;
  const fenced = opening >= 0 ? tryBlock(tail.slice(opening)) : null;
  if (fenced !== null) {
    return SCOPE_LIKE.test(String(fenced.value)) ? fenced : null;
  }
  // Nothing shows where this starts, so it counts only if the other half repeats it.
  const word = inside.slice(-1000).match(LAST_WORD)?.[0] ?? '';
  return SCOPE_LIKE.test(word) ? { value: word, ending: 'open', end: 0 } : null;
}

/**
 * The one JSON expression in a text. `undefined` if there is none, and `null` if it is cut or there are several.
 * @param {string} text
 */
function loneExpression(text) {
  let lone;
  for (const block of expressionsIn(text)) {
    if (block === null || (lone && JSON.stringify(block.value) !== JSON.stringify(lone.value))) {
      return null;
    }
    lone = block;
  }
  return lone;
}

/**
 * Whether some holder that is refused `required` would be missing just `missing`. It would hold the other scopes.
 * So all of a, b accounts for b, while one of a, b does not, since whoever misses b there misses a too.
 * @param {ScopeExpression} required
 * @param {ScopeExpression} missing
 */
function accountsFor(required, missing) {
  // Numbers stand in for the scopes, which may be wildcards or invalid.
  const numbers = new Map(distinct(scopesIn(missing)).map((scope, number) => [scope, String(number)]));
  const numbered = (/** @type {ScopeExpression} */ part) => mapScopes(part, scope => numbers.get(scope) ?? 'held');
  const [left, stated] = [required, missing].map(part => removeGivenScopes(['held'], numbered(part)));
  const formOf = (/** @type {ScopeExpression} */ part) => JSON.stringify(simplifyScopeExpression(part));
  return left !== null && stated !== null && formOf(left) === formOf(stated);
}

/**
 * Each part if it can be used, and otherwise `null`.
 * @param {Block} missing
 * @param {Block | undefined} required
 */
function usableParts(missing, required) {
  const agree = required !== undefined && accountsFor(required.value, missing.value);
  if (agree) {
    // If a scope that may be cut is the same in both parts, then it is not.
    return { missing: missing.value, required: required.value };
  }
  // A line may have been wrapped or clipped, which the other part would show.
  const isClipped = (/** @type {string} */ scope) => scope !== missing.value && scope.startsWith(String(missing.value));
  const isWhole =
    missing.ending === 'closed' || (missing.ending === 'line' && !scopesIn(required?.value ?? '').some(isClipped));
  return { missing: isWhole ? missing.value : null, required: null };
}

module.exports = { blockAtEnd, loneExpression, usableParts };
