'use strict';

// Prints a diff for a reviewer: a summary, every gain, the edits, and last the losses. Strangers come first in each.

/** @import { Edit } from '../answers/diff/edits.js' */
/** @import { DiffAnswer } from '../commands/diff.js' */
/** @import { Place } from '../deployment/holder.js' */
/** @import { Reported, View } from '../main.js' */
/** @import { OpenRole } from '../roles/strangers.js' */

const { distinct, without } = require('../common/collections.js');
const { PARAMETER, isStarred } = require('../common/scopes.js');
const { counted, marked } = require('../common/words.js');
const { printSummary } = require('./diff-summary.js');
const { printFolded } = require('./folding.js');
const { MATCHING, OPEN_PULL_REQUESTS, holderName, openRoleName, printUnchecked } = require('./parts.js');
const { printScopeGroups } = require('./scope-groups.js');
const { print, printHeading } = require('./terminal.js');

const SHOWN = 10;

/**
 * A row for each holder, with what it gains or loses. A starred role has one for each way in which it does.
 * @param {DiffAnswer} answer
 * @param {'gained' | 'lost'} key
 */
function rowsOf({ roles, matches, unlisted, clients, edits, inactive, forText }, key) {
  const changes = new Map(edits.map(edit => [holderName(edit), edit.change]));
  const ofMatches = new Map(matches.map(match => [match.roleId, match[key]]));
  const kept = new Map(key === 'lost' ? forText.keptByNarrowerIds.map(one => [one.roleId, one.scopes]) : []);
  const revived = new Map(key === 'gained' ? forText.revivals.map(one => [one.clientId, one.scopes]) : []);

  function nameOf(/** @type {Place} */ entry, /** @type {string[]} */ ...marks) {
    const change = changes.get(holderName(entry));
    // Other roles may still grant something for the id of a deleted one.
    return change === 'deleted' && entry.roleId !== undefined
      ? marked(`whoever still assumes ${entry.roleId}`, marks)
      : marked(holderName(entry), change ? [change, ...marks] : marks);
  }
  const row = (/** @type {Place} */ entry, /** @type {string} */ name, /** @type {string[]} */ scopes) => ({
    name,
    scopes,
    roleId: entry.roleId,
    isDeleted: changes.get(holderName(entry)) === 'deleted',
  });
  return [
    ...roles.map(role =>
      isStarred(role.roleId ?? '')
        ? row(role, `whoever holds assume:${role.roleId}`, without(role[key], ofMatches.get(role.roleId) ?? []))
        : row(role, nameOf(role), role[key]),
    ),
    ...matches.flatMap(match => {
      const ofSome = kept.get(match.roleId ?? '') ?? [];
      const every = row(match, nameOf(match, MATCHING.every), without(match[key], ofSome));
      return [every, row(match, nameOf(match, MATCHING.some), ofSome)];
    }),
    ...unlisted.map(entry => row(entry, `${holderName(entry)}, only as ${entry.id}`, entry[key])),
    ...clients.map(({ clientId = '', [key]: scopes }) => {
      const marks = revived.has(clientId) ? ['revived'] : inactive.includes(clientId) ? ['disabled or expired'] : [];
      return row({ clientId }, nameOf({ clientId }, ...marks), revived.get(clientId) ?? scopes);
    }),
  ];
}

/** @param {OpenRole[]} openRoles */
const rowsOfStrangers = openRoles => openRoles.map(one => ({ name: openRoleName(one), scopes: one.scopes }));

/**
 * @param {DiffAnswer} answer
 * @param {number} most
 */
function printGains(answer, most) {
  const { strangerGains } = answer;
  printScopeGroups('What strangers gain, as these roles:', rowsOfStrangers(strangerGains), {
    sign: '+',
    most: Infinity,
  });
  const printed = new Map(strangerGains.filter(one => one.onlyAs === null).map(one => [one.roleId, one.scopes]));
  const others = rowsOf(answer, 'gained').map(({ name, scopes, roleId = '' }) => ({
    name,
    scopes: without(scopes, printed.get(roleId) ?? []),
  }));
  printScopeGroups(strangerGains.length > 0 ? 'Other gains:' : 'Gains:', others, { sign: '+', most });
}

/** @param {Edit} edit */
function printEdit(edit) {
  const counts = Object.entries({ adds: edit.added, removes: edit.removed })
    .filter(([, scopes]) => scopes.length > 0)
    .map(([verb, scopes]) => `${verb} ${counted(scopes.length, 'scope')}`);
  const what = edit.change === 'edited' ? counts.join(' and ') : `is ${edit.change}`;
  print(`  ${holderName(edit)} ${what}`);
}

/**
 * @param {DiffAnswer} answer
 * @param {number} most
 */
function printLosses(answer, most) {
  const { stillAnonymous, lostInPart, forText } = answer;
  const remarks = new Map(lostInPart.map(scope => [scope, '(some keep a part of it)']));
  const ofStrangers = new Map(remarks);
  forText.keptBySomeStrangers.forEach(scope => ofStrangers.set(scope, '(other strangers still have it)'));
  printScopeGroups('What strangers lose, as these roles:', rowsOfStrangers(forText.strangerLosses), {
    sign: '-',
    most: Infinity,
    remarks: ofStrangers,
  });

  // That a deleted holder loses what it had goes without saying.
  const lost = rowsOf(answer, 'lost').filter(({ isDeleted }) => most === Infinity || !isDeleted);
  const real = lost.map(({ name, scopes }) => ({ name, scopes: without(scopes, stillAnonymous) }));
  printScopeGroups('Losses:', real, { sign: '-', most, remarks });
  const kept = distinct(lost.flatMap(({ scopes }) => scopes)).filter(scope => stillAnonymous.includes(scope));
  if (kept.length > 0) {
    printHeading('Some holders lose these, but anonymous still grants them to every caller:');
    printFolded(kept, { most, noun: 'scope' }, scope => print(`  ${scope}`));
  }
}

/**
 * @param {DiffAnswer & Reported} answer
 * @param {View} view
 */
function printDiff(answer, { all }) {
  const { edits, limits, matches, unlisted, strangerGains, unchecked, forText } = answer;
  const most = all || limits ? Infinity : SHOWN;
  printSummary(answer);
  if (forText.assumesOpenPullRequests) {
    printHeading(OPEN_PULL_REQUESTS, 'dim');
  }
  printUnchecked(without(unchecked, forText.unusedLimits));
  printGains(answer, most);
  if (edits.length > 0) {
    printHeading('Edits:');
    printFolded(edits, { most, noun: 'edit' }, printEdit);
  }
  printLosses(answer, most);
  if (JSON.stringify([matches, unlisted, strangerGains, forText.strangerLosses]).includes(PARAMETER)) {
    printHeading(`${PARAMETER} stands for any text that the role's * matches.`, 'dim');
  }
}

module.exports = { printDiff };
