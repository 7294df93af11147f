'use strict';

// The held scope for the same action that comes nearest to a needed one.
//
// For the needed `queue:create-task:high:web/win11-a2`, the action is `queue:create-task:` and the target is
// `web/win11-a2`. Of the held scopes for that action, the one whose target agrees for longest wins, at any priority.

const { patternMatch, satisfiesExpression } = require('../../../index.js');
const { distinct, ranked } = require('../../common/collections.js');
const { PRIORITIES, hasAnyText, isStarred } = require('../../common/scopes.js');
const { orStronger } = require('../../roles/stronger.js');

/** The action, any priority, and the target. Most actions have two words, as `secrets:get:` does. */
const FORM = new RegExp(
  `^([^:]*:(?:create-task:project|(?:capability|feature):(?:device:)?[^:]*|[^:]*):?)((?:${PRIORITIES.join('|')}):)?(.*)`,
  's',
);
/** The repository in `assume:repo:github.com/org/app:pull-request`. */
const REPOSITORY = /(?<=^assume:repo:)[^:*]+(?=:)/;

/** The actions whose target is a pool. */
const ON_POOL = /^queue:(?:create-task|claim-work):$|^(?:generic|docker)-worker:(?!cache:)/;

/** @param {string} text */
const firstWordOf = text => text.split(/[^A-Za-z0-9]/)[0];

/** Each part keeps the separator that follows it: `a:b/c` has `a:`, `b/` and `c`. */
const partsOf = (/** @type {string} */ scope) => scope.split(/(?<=[:/.])/);

/**
 * The parts in which they differ, with an ellipsis for what is around them: `…/ci/…` and `…/release/…`.
 * @param {string} scope
 * @param {string} needed
 */
function differenceOf(scope, needed) {
  const [held, wanted] = [scope, needed].map(partsOf);
  const star = held.length - 1;
  const coversRest = isStarred(scope) && star < wanted.length && patternMatch(held[star], wanted.slice(star).join(''));
  const places = Array.from({ length: coversRest ? star : Math.max(held.length, wanted.length) }, (_, at) => at);
  const differing = places.filter(at => held[at] !== wanted[at]);
  const [first, end] = [differing[0], differing[differing.length - 1] + 1];
  const excerpt = (/** @type {string[]} */ parts) =>
    `…${parts[first - 1].slice(-1)}${parts.slice(first, end).join('')}${end < parts.length ? '…' : ''}`;
  return { has: excerpt(held), needs: excerpt(wanted) };
}

/**
 * A request that is allowed and does the same job: at a lower priority, or as the holder's own repository.
 * @param {string[]} held
 * @param {string} needed
 */
function allowedInstead(held, needed) {
  const isAllowed = (/** @type {string} */ scope) => held.some(one => patternMatch(one, scope));
  const [, action, priority, target] = needed.match(FORM) ?? [];
  if (action === 'queue:create-task:' && priority) {
    const lower = PRIORITIES.slice(PRIORITIES.indexOf(priority.slice(0, -1)) + 1);
    return lower.map(level => `${action}${level}:${target}`).find(isAllowed);
  }
  const repositories = REPOSITORY.test(needed) ? distinct(held.flatMap(scope => scope.match(REPOSITORY) ?? [])) : [];
  const allowed = repositories.map(repository => needed.replace(REPOSITORY, () => repository)).filter(isAllowed);
  // Of several, any one would be a guess.
  return allowed.length === 1 ? allowed[0] : undefined;
}

/**
 * `null` if nothing is held for the same action, or if the target is right and only a higher priority is held.
 * @param {string[]} held
 * @param {string} needed
 */
function closestScope(held, needed) {
  const [, action, , target = ''] = needed.match(FORM) ?? [];
  if (target === '' || hasAnyText(needed) || satisfiesExpression(held, orStronger(needed))) {
    return null;
  }
  const targetOf = (/** @type {string} */ scope) => scope.match(FORM)?.[3] ?? '';
  // Another team's pool is no likely slip.
  const isLikely = (/** @type {string} */ other) =>
    !ON_POOL.test(action) || patternMatch(other, target) || firstWordOf(other) === firstWordOf(target);
  const near = held
    .filter(scope => !hasAnyText(scope) && scope.match(FORM)?.[1] === action && !patternMatch(scope, needed))
    .filter(scope => isLikely(targetOf(scope)));
  const agreementOf = (/** @type {string} */ other) =>
    patternMatch(other, target) ? Infinity : [...`${other}\n`].findIndex((letter, at) => letter !== target[at]);
  const instead = allowedInstead(near, needed);
  const [scope] = ranked(near, one => [!(instead && patternMatch(one, instead)), -agreementOf(targetOf(one))]);
  return scope === undefined ? null : { needed, scope, ...differenceOf(scope, needed), ...(instead && { instead }) };
}

module.exports = { closestScope };
