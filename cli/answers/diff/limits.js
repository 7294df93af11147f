'use strict';

// Narrows the changes to --only-scopes and --only-holders.

/** @import { Gap } from '../../common/report.js' */
/** @import { Sides } from '../../deployment/sides.js' */
/** @import { Change } from './changes.js' */

const { distinct, ifAny, remembered, without } = require('../../common/collections.js');
const { quoted } = require('../../common/messages.js');
const { assumedIds, canBeUnder, widened, withoutStar } = require('../../common/scopes.js');
const { overlapFinder } = require('../../roles/overlaps.js');
const { withStronger } = require('../advice/least.js');
const { FOR_EVERY_PRIORITY, innerStarWarning } = require('../inner-stars.js');
const { findUnlistedChanges, hasEffect, idsIn, isOfHeldScopes } = require('./changes.js');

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
  const regained = prefixes.length === 0 ? change.regained : ifAny(narrowed(change.regained ?? []));
  return { ...change, gained: narrowed(change.gained), lost: narrowed(change.lost), regained };
}

/**
 * The changes to the named holders, and those that may leak their scopes to strangers: a stranger gains a scope that a
 * named holder gains too, or comes to assume a named role. Every holder has what anonymous has, so that is always kept.
 * @param {Change[]} changes
 * @param {string[]} prefixes
 * @param {boolean} keepsStrangers
 */
function withinHolders(changes, prefixes, keepsStrangers) {
  const isNamed = (/** @type {Change} */ { kind, id, actor }) =>
    [id, actor?.origin ?? id].some(one => isWithin(one, prefixes) || (kind !== 'clients' && one === 'anonymous'));
  const mayLeak = (/** @type {Change} */ { actor, before, after }) =>
    actor && (keepsStrangers || assumedIds(without(after, before)).some(one => isWithin(one, prefixes)));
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
    return change.actor ? { ...change, gained: change.gained.filter(isShared), lost: [] } : [];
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
 * The limits that may not mean what was typed. One that looks like a list would guard nothing, so it is exit 2.
 * @param {Limits} limits
 * @param {Sides} sides
 * @returns {Gap[]}
 */
function doubtfulLimits({ scopes, holders }, { before, after }) {
  const entries = [before, after].flatMap(({ roles, clients }) => [...roles.values(), ...clients.values()]);
  const [listedScopes, listedIds] = [entries.flatMap(entry => entry.scopes), entries.map(entry => entry.id)];
  /** @type {(prefix: string, isScope: boolean) => Gap[]} */
  function doubtsOn(prefix, isScope) {
    const [flag, noun] = isScope ? ['--only-scopes', 'scope'] : ['--only-holders', 'role or client'];
    const starts = isScope ? withStronger(prefix) : [withoutStar(prefix)];
    const isUsed = (isScope ? listedScopes : listedIds).some(text => starts.some(start => text.startsWith(start)));
    const unused = `no listed ${noun} starts with ${quoted(prefix)}, so ${flag} may be mistyped`;
    if (!isUsed && /[, ]/.test(prefix)) {
      return [{ sentence: `${unused}. It takes no list: give it once for each prefix`, overturns: 'any' }];
    }
    const sentence =
      innerStarWarning(prefix, isScope ? FOR_EVERY_PRIORITY.diff : undefined) ?? (isUsed ? null : unused);
    return sentence === null ? [] : [{ sentence, overturns: 'none' }];
  }
  return [...scopes.flatMap(one => doubtsOn(one, true)), ...holders.flatMap(one => doubtsOn(one, false))];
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
