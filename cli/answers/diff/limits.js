'use strict';

// Narrows the changes to --only-scopes and --only-holders.

/** @import { Sides } from '../../deployment/sides.js' */
/** @import { Rewrite } from '../inner-stars.js' */
/** @import { Change } from './changes.js' */
/** @import { Omission } from './verdict.js' */

const { distinct, remembered, without } = require('../../common/collections.js');
const { quoted } = require('../../common/messages.js');
const { assumedIds, canBeUnder, widened, withoutStar } = require('../../common/scopes.js');
const { overlapFinder } = require('../../roles/overlaps.js');
const { FOR_EVERY_PRIORITY, innerStarWarning } = require('../inner-stars.js');
const { findUnlistedChanges, hasEffect, idsIn } = require('./changes.js');

/** @typedef {{ scopes: string[], holders: string[] }} Limits prefixes. With none, there is no limit */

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
  const regained = narrowed(change.regained);
  const isRevived = change.isRevived && (regained.length > 0 || prefixes.length === 0);
  return { ...change, gained: narrowed(change.gained), lost: narrowed(change.lost), regained, isRevived };
}

/**
 * The changes to the named holders, and those that may leak their scopes to strangers: a stranger gains a scope that a
 * named holder gains too, or comes to assume a named role. Every holder has what anonymous has, so that is always kept.
 * @param {Change[]} changes
 * @param {string[]} prefixes
 * @param {boolean} keepsStrangers
 */
function withinHolders(changes, prefixes, keepsStrangers) {
  const isKept = (/** @type {Change} */ { kind, id, before, after }) =>
    isWithin(id, prefixes) ||
    (kind !== 'clients' && id === 'anonymous') ||
    (kind === 'strangers' &&
      (keepsStrangers || assumedIds(without(after, before)).some(one => isWithin(one, prefixes))));
  const kept = new Set(changes.filter(isKept));
  const gainedWithin = distinct([...kept].flatMap(({ gained, regained }) => [...gained, ...regained]));
  const overlapping = overlapFinder(gainedWithin.map(widened));
  const isShared = remembered(scope => overlapping(widened(scope)).length > 0);
  return changes.flatMap(change => {
    if (kept.has(change)) {
      return change;
    }
    return change.kind === 'strangers' ? { ...change, gained: change.gained.filter(isShared), lost: [] } : [];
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
 * The limits that may not mean what was typed.
 * @param {string[]} prefixes
 * @param {string[]} listed
 * @param {{ flag: string, noun: string, rewrite?: Rewrite }} words
 * @returns {Omission[]}
 */
function doubtfulLimits(prefixes, listed, { flag, noun, rewrite }) {
  return prefixes.flatMap(prefix => {
    const isUsed = listed.some(text => text.startsWith(withoutStar(prefix)));
    const unused = `no listed ${noun} starts with ${quoted(prefix)}, so ${flag} may be mistyped`;
    if (!isUsed && /[, ]/.test(prefix)) {
      return {
        sentence: `${unused}. It takes no list: give it once for each prefix`,
        hides: 'roles',
        cause: 'listAsLimit',
      };
    }
    const sentence = innerStarWarning(prefix, rewrite) ?? (isUsed ? null : unused);
    return sentence === null ? [] : /** @type {Omission} */ ({ sentence, hides: null });
  });
}

/**
 * `ofEveryHolder` is the changes with only the limit on scopes.
 * @param {Change[]} all
 * @param {Sides} sides
 * @param {Limits} limits
 */
function applyLimits(all, sides, { scopes, holders }) {
  if (scopes.length + holders.length === 0) {
    return { isLimited: false, changes: all, ofEveryHolder: all, isForUnseenClients: false, omissions: [] };
  }
  // A limit may hide every listed holder through which the change to an unlisted id would have shown.
  const candidates = all.length > 0 ? [...all, ...findUnlistedChanges(sides)] : all;
  const ofEveryHolder = candidates.map(change => withinScopes(change, scopes)).filter(hasEffect);

  // A limit that no role is within can only be meant for clients. An unseen one may gain whatever strangers do.
  const roleIds = idsIn(sides, 'roles');
  const isForUnseenClients =
    sides.unseenClients !== null && holders.some(prefix => !roleIds.some(id => canBeUnder(id, prefix)));
  const changes = withoutRepeats(withinHolders(ofEveryHolder, holders, isForUnseenClients)).filter(hasEffect);

  const entries = [sides.before, sides.after].flatMap(({ roles, clients }) => [...roles.values(), ...clients.values()]);
  const omissions = [
    ...doubtfulLimits(
      scopes,
      entries.flatMap(entry => entry.scopes),
      { flag: '--only-scopes', noun: 'scope', rewrite: FOR_EVERY_PRIORITY.diff },
    ),
    ...doubtfulLimits(
      holders,
      entries.map(entry => entry.id),
      { flag: '--only-holders', noun: 'role or client' },
    ),
  ];
  return { isLimited: true, changes, ofEveryHolder, isForUnseenClients, omissions };
}

/** @typedef {ReturnType<typeof applyLimits>} Limited */

module.exports = { applyLimits };
