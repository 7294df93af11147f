'use strict';

// Narrows the changes to --only-scopes and --only-holders.

/** @import { Sides } from '../../deployment/sides.js' */
/** @import { Change } from './changes.js' */

const { patternMatch } = require('../../../index.js');
const { distinct, ifAny, ranked, remembered, without } = require('../../common/collections.js');
const { quoted } = require('../../common/messages.js');
const { assumedIds, canBeUnder, widened } = require('../../common/scopes.js');
const { overlapFinder } = require('../../roles/overlaps.js');
const { withStronger } = require('../../roles/stronger.js');
const { FOR_EVERY_PRIORITY, innerStarWarning } = require('../inner-stars.js');
const { findUnlistedChanges, hasEffect, idsIn, isOfHeldScopes } = require('./changes.js');

/** @typedef {{ scopes: string[], holders: string[] }} Limits prefixes. With none, there is no limit */

/** Each gives someone else's credentials, which may lead anywhere. */
const HANDS_OVER = [
  'auth:reset-access-token:',
  'queue:claim-work:',
  'queue:claim-task:',
  'worker-manager:manage-worker-pool:',
  'worker-manager:create-worker:',
  'worker-manager:update-worker:',
];

/**
 * No limit hides such a gain.
 * @param {Change} change
 * @param {string} scope
 */
const mayLeadAnywhere = ({ stranger }, scope) => stranger !== undefined && isWithin(scope, HANDS_OVER);

/**
 * @param {string} text
 * @param {string[]} prefixes
 */
const isWithin = (text, prefixes) => prefixes.length === 0 || prefixes.some(prefix => canBeUnder(text, prefix));

/**
 * @param {Change} change
 * @param {string[]} prefixes
 * @returns {Change}
 */
function withinScopes(change, prefixes) {
  const narrowed = (/** @type {string[]} */ scopes) => scopes.filter(scope => isWithin(scope, prefixes));
  const regained = prefixes.length === 0 ? change.regained : ifAny(narrowed(change.regained ?? []));
  const gained = change.gained.filter(scope => isWithin(scope, prefixes) || mayLeadAnywhere(change, scope));
  return { ...change, gained, lost: narrowed(change.lost), regained };
}

/**
 * The changes to the named holders, and those that may leak their scopes to strangers: a stranger gains a scope that a
 * named holder gains too, or comes to assume a named role. Every holder has what anonymous has, so that is always kept.
 * @param {Change[]} changes
 * @param {string[]} prefixes
 * @param {boolean} keepsStrangers
 */
function withinHolders(changes, prefixes, keepsStrangers) {
  const isKept = (/** @type {string} */ id) => id === 'anonymous' || isWithin(id, prefixes);
  // Many changes have the same list of origins.
  const hasKept = remembered((/** @type {string[]} */ origins) => origins.some(isKept));
  const isNamed = (/** @type {Change} */ { kind, id, stranger }) =>
    kind === 'clients' ? isWithin(id, prefixes) : isKept(id) || (stranger && hasKept(stranger.origins));
  const mayLeak = (/** @type {Change} */ { stranger, before, after }) =>
    stranger && (keepsStrangers || assumedIds(without(after, before)).some(one => isWithin(one, prefixes)));
  const kept = new Set(changes.filter(change => isNamed(change) || mayLeak(change)));
  const gainedWithin = distinct(
    [...kept].filter(isOfHeldScopes).flatMap(one => [...one.gained, ...(one.regained ?? [])]),
  );
  const overlapping = overlapFinder(gainedWithin.map(widened));
  const isShared = remembered(scope => overlapping(widened(scope)).length > 0);
  return changes.flatMap(change => {
    if (kept.has(change)) {
      return change;
    }
    const gained = change.gained.filter(scope => isShared(scope) || mayLeadAnywhere(change, scope));
    return change.stranger ? { ...change, gained, lost: [] } : [];
  });
}

/**
 * Takes from each unlisted id what its starred role already shows.
 * @param {Change[]} changes
 */
function withoutRepeats(changes) {
  const ofRoles = new Map(changes.filter(({ kind }) => kind === 'roles').map(change => [change.id, change]));
  return changes.map(change => {
    const ofRole = change.kind === 'unlisted' && ofRoles.get(change.listedIds[0]);
    return ofRole
      ? { ...change, gained: without(change.gained, ofRole.gained), lost: without(change.lost, ofRole.lost) }
      : change;
  });
}

/**
 * A sentence for each limit that matches nothing, and so would guard nothing.
 * @param {Limits} limits
 * @param {Sides} sides
 */
function doubtfulLimits({ scopes, holders }, { before, after }) {
  const entries = [before, after].flatMap(({ roles, clients }) => [...roles.values(), ...clients.values()]);
  function isUsedScope(/** @type {string} */ prefix) {
    const starts = withStronger(prefix);
    const isIn = (/** @type {string[]} */ some) => some.some(scope => starts.some(start => scope.startsWith(start)));
    // A role may make the scope with its `<..>`.
    return entries.some(one => isIn(one.scopes)) || entries.some(one => isIn(after.resolver.expand(one.scopes)));
  }
  /** @type {(prefix: string, flag: string, noun: string) => string} */
  const unused = (prefix, flag, noun) =>
    `no listed ${noun} starts with ${quoted(prefix)}, so ${flag} may be mistyped` +
    (/[, ]/.test(prefix) ? '. It takes no list: give it once for each prefix' : '');
  /** A scope that only a wildcard grants cannot be told from a mistyped one. A wider limit guards it too. */
  function aboutWildcard(/** @type {string} */ prefix) {
    const covering = entries.flatMap(entry => entry.scopes).filter(one => one !== '*' && patternMatch(one, prefix));
    const [narrowest] = ranked(covering, scope => [-scope.length]);
    return narrowest ? `. If it is right, give the wildcard that grants it, ${quoted(narrowest)}` : '';
  }
  return [
    ...scopes.flatMap(
      one =>
        innerStarWarning(one, FOR_EVERY_PRIORITY.diff) ??
        (isUsedScope(one) ? [] : unused(one, '--only-scopes', 'scope') + aboutWildcard(one)),
    ),
    ...holders.flatMap(
      one =>
        innerStarWarning(one) ??
        (entries.some(({ id }) => canBeUnder(id, one)) ? [] : unused(one, '--only-holders', 'role or client')),
    ),
  ];
}

/**
 * `ofEveryHolder` is the changes with only the limit on scopes.
 * @param {Change[]} all
 * @param {Sides} sides
 * @param {Limits} limits
 */
function applyLimits(all, sides, { scopes, holders }) {
  if (scopes.length + holders.length === 0) {
    return { isLimited: false, changes: all, ofEveryHolder: all, isForUnseenClients: false, doubts: [] };
  }
  // A limit may hide every listed holder through which the change to an unlisted id would have shown.
  const candidates = all.length > 0 ? [...all, ...findUnlistedChanges(sides)] : all;
  const prefixes = scopes.flatMap(withStronger).map(prefix => `${prefix}*`);
  const ofEveryHolder = candidates.map(change => withinScopes(change, prefixes)).filter(hasEffect);

  // `--only-holders app/` matches no role, so it is about clients. If those are not listed, nothing shows which gains
  // they share with strangers, and so all the strangers' gains are kept.
  const roleIds = idsIn(sides, 'roles');
  const isForUnseenClients =
    sides.unseenClients !== null && holders.some(prefix => !roleIds.some(id => canBeUnder(id, prefix)));
  const changes = withoutRepeats(withinHolders(ofEveryHolder, holders, isForUnseenClients)).filter(hasEffect);
  const doubts = doubtfulLimits({ scopes, holders }, sides);
  return { isLimited: true, changes, ofEveryHolder, isForUnseenClients, doubts };
}

module.exports = { applyLimits };
