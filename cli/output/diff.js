'use strict';

// Prints a diff for a reviewer: a summary, every gain, the edits, and last the losses. Strangers come first in each.
// Under --fail-on strangers, only what strangers gain follows the summary.

/** @import { Edit } from '../answers/diff/edits.js' */
/** @import { DiffAnswer } from './diff-summary.js' */
/** @import { Place } from '../deployment/holder.js' */
/** @import { View } from '../main.js' */
/** @import { OpenRole } from '../roles/open-roles.js' */

const { distinct, groupsOf, without } = require('../common/collections.js');
const { counted, marked, sourceName } = require('../common/messages.js');
const { PARAMETER, isStarred } = require('../common/scopes.js');
const { printSummary } = require('./diff-summary.js');
const {
  MATCHING,
  holderName,
  openRoleName,
  printAssumptions,
  printFolded,
  printSteps,
  printUnchecked,
  strangersName,
} = require('./parts.js');
const { print, printHeading, printPair, say } = require('./terminal.js');

const SHOWN = 10;
const BINDING_MEANS =
  "A binding is named by its exchange, its routing key, and a hash of the hook's triggerSchema. An edit to any of those makes it a new one, even if that narrows it.";

/** @typedef {{ name: string, scopes: string[] }} Row a holder */

/** @param {Row[]} rows */
function groupScopes(rows) {
  /** @type {Map<string, string[]>} */
  const holdersOf = new Map(distinct(rows.flatMap(row => row.scopes)).map(scope => [scope, []]));
  rows.forEach(({ name, scopes }) => scopes.forEach(scope => holdersOf.get(scope)?.push(name)));
  const groups = groupsOf([...holdersOf.keys()].sort(), scope => JSON.stringify(holdersOf.get(scope)));
  return groups.map(scopes => ({ scopes, holders: holdersOf.get(scopes[0]) ?? [] }));
}

/**
 * Prints each scope once, under the holders that gain or lose it, so the length is their sum and not their product.
 * @param {string} heading
 * @param {Row[]} rows
 * @param {object} layout
 * @param {'+' | '-'} layout.sign
 * @param {number} layout.most how many holders of a group to name. Losses also fold their scopes and groups at this
 * @param {Map<string, string>} [layout.remarks] on some scopes
 */
function printScopeGroups(heading, rows, { sign, most, remarks }) {
  const groups = groupScopes(rows);
  const style = sign === '+' ? 'green' : 'red';
  const mostScopes = sign === '+' ? Infinity : most;
  if (groups.length > 0) {
    printHeading(heading);
  }
  printFolded(groups, { most: mostScopes, noun: 'group', isSpaced: true }, ({ scopes, holders }) => {
    printFolded(holders, { most, noun: 'holder' }, name => print(`  ${name}`));
    printFolded(scopes, { most: mostScopes, noun: 'scope', indent: '    ' }, scope => {
      const remark = remarks?.get(scope);
      return remark ? printPair(`    ${sign} ${scope}`, remark, style) : print(`    ${sign} ${scope}`, style);
    });
  });
}

/**
 * A row for each holder, with what it gains or loses. A starred role has one for each way in which it does.
 * @param {DiffAnswer} answer
 * @param {'gained' | 'lost'} key
 */
function rowsOf({ roles, matches, unlisted, clients, edits, inactive, keptByNarrowerIds, revivals }, key) {
  const changes = new Map(edits.map(edit => [holderName(edit), edit.change]));
  const ofMatches = new Map(matches.map(match => [match.roleId, match[key]]));
  const kept = new Map(key === 'lost' ? keptByNarrowerIds.map(one => [one.roleId, one.scopes]) : []);
  const inactiveIds = new Set(inactive);
  const revived = new Map(key === 'gained' ? revivals.map(one => [one.clientId, one.scopes]) : []);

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
      const marks = revived.has(clientId) ? ['revived'] : inactiveIds.has(clientId) ? ['disabled or expired'] : [];
      return row({ clientId }, nameOf({ clientId }, ...marks), revived.get(clientId) ?? scopes);
    }),
  ];
}

/** @param {(OpenRole & { uncertain?: boolean })[]} openRoles */
const rowsOfStrangers = openRoles =>
  openRoles.map(one => ({ name: marked(openRoleName(one), one.uncertain ? ['may be open'] : []), scopes: one.scopes }));

/** @param {DiffAnswer} answer */
function printStrangerGains(answer) {
  const { accepted, unaccepted, newcomers, acceptedFile, isUpdated } = answer;
  /** @type {(gains: typeof accepted, which: string) => void} */
  function printGains(gains, which) {
    const heading = `What ${strangersName(answer)} ${gains.every(one => one.uncertain) ? 'may ' : ''}gain${which}, as these roles:`;
    printScopeGroups(heading, rowsOfStrangers(gains), { sign: '+', most: Infinity });
  }
  printGains(
    unaccepted,
    acceptedFile === null ? '' : ` that is ${isUpdated ? 'accepted from now on' : 'not accepted'}`,
  );
  printSteps(answer);
  if (newcomers.length > 0) {
    printHeading('The change newly lets in, as one of those roles:');
    newcomers.forEach(name => print(`  ${name}`));
  }
  if (newcomers.some(name => name.startsWith('exchange/'))) {
    say(`  ${BINDING_MEANS}`, 'dim');
  }
  printGains(accepted, ' that is accepted');
}

/**
 * @param {DiffAnswer} answer
 * @param {number} most
 */
function printOtherGains(answer, most) {
  const { strangerGains } = answer;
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
 * @param {string} heading
 * @param {Pick<DiffAnswer, 'edits' | 'policyEdits'>} answer
 * @param {number} most
 */
function printEdits(heading, { edits, policyEdits }, most) {
  if (edits.length + policyEdits.length > 0) {
    printHeading(heading);
  }
  for (const { repository, was, is } of policyEdits) {
    const doubt =
      was === 'unknown' ? 'It may have been shut or open' : 'Either may apply until the repository itself changes';
    say(`  the policy of ${repository} goes from ${was} to ${is}. ${doubt}`, undefined, '    ');
  }
  printFolded(edits, { most, noun: 'edit' }, printEdit);
}

/**
 * @param {DiffAnswer} answer
 * @param {number} most
 */
function printLosses(answer, most) {
  const { stillAnonymous, lostInPart, keptBySomeStrangers, strangerLosses } = answer;
  const remarks = new Map(lostInPart.map(scope => [scope, '(some keep a part of it)']));
  const ofStrangers = new Map(remarks);
  keptBySomeStrangers.forEach(scope => ofStrangers.set(scope, '(other strangers still have it)'));
  printScopeGroups(`What ${strangersName(answer)} lose, as these roles:`, rowsOfStrangers(strangerLosses), {
    sign: '-',
    most: Infinity,
    remarks: ofStrangers,
  });

  // That a deleted holder loses what it had goes without saying.
  const lost = rowsOf(answer, 'lost').filter(({ isDeleted }) => most === Infinity || !isDeleted);
  const real = lost.map(({ name, scopes }) => ({ name, scopes: without(scopes, stillAnonymous) }));
  printScopeGroups('Losses:', real, { sign: '-', most, remarks });
  const anonymous = new Set(stillAnonymous);
  const kept = distinct(lost.flatMap(({ scopes }) => scopes)).filter(scope => anonymous.has(scope));
  if (kept.length > 0) {
    printHeading('Some holders lose these, but anonymous still grants them to every caller:');
    printFolded(kept, { most, noun: 'scope' }, scope => print(`  ${scope}`));
  }
}

/** @param {DiffAnswer} answer */
function printHowToAccept({ unaccepted, acceptedFile, isUpdated, unchecked }) {
  if (unaccepted.length === 0 || unchecked.length > 0) {
    return;
  }
  print();
  if (acceptedFile === null) {
    say(
      'If these gains are intended, run this again with --accepted FILE --update-accepted. Have that file reviewed, and give it as --accepted from then on.',
    );
  } else if (isUpdated) {
    say(`They were added to ${sourceName(acceptedFile)}. Commit that file, and have it reviewed.`);
  } else {
    say(
      `If these gains are intended, run this again with --update-accepted, and have the change to ${sourceName(acceptedFile)} reviewed.`,
    );
  }
}

/**
 * Disabled and expired clients can do nothing with their scopes, so the summary only counts them.
 * @param {DiffAnswer} answer
 * @returns {DiffAnswer}
 */
function withoutInactive(answer) {
  const inactive = new Set(answer.inactive);
  const isActive = (/** @type {Place} */ { clientId }) => clientId === undefined || !inactive.has(clientId);
  return {
    ...answer,
    clients: answer.clients.filter(isActive),
    edits: answer.edits.filter(isActive),
    revivals: answer.revivals.filter(isActive),
  };
}

/**
 * @param {DiffAnswer} whole
 * @param {View} view
 */
function printDiff(whole, { all }) {
  const answer = all ? whole : withoutInactive(whole);
  const { gate, limits, matches, unlisted, strangerGains, strangerLosses, limitWarnings } = answer;
  const isGate = gate?.failOn === 'strangers';
  const isBrief = isGate && !all;
  const most = all || limits ? Infinity : SHOWN;
  printSummary(whole, answer);
  printAssumptions(answer);
  printUnchecked(without(whole.unchecked, limitWarnings));
  printStrangerGains(answer);
  if (isBrief) {
    printEdits('The edits that cause those gains:', { ...answer, edits: answer.causes }, Infinity);
  } else {
    printOtherGains(answer, most);
    printEdits('Edits:', answer, most);
    printLosses(answer, most);
  }
  const shown = isBrief ? strangerGains : [matches, unlisted, strangerGains, strangerLosses];
  if (JSON.stringify(shown).includes(PARAMETER)) {
    printHeading(`${PARAMETER} stands for any text that the role's * matches.`, 'dim');
  }
  if (isGate) {
    printHowToAccept(answer);
  }
  if (isBrief && answer.changed.roles + answer.changed.clients > 0) {
    printHeading('--all shows the whole change.', 'dim');
  }
}

module.exports = { printDiff };
