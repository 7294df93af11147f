'use strict';

// Prints a diff for a reviewer: a summary to decide on, what strangers gain, other gains, the edits, and last the losses.

/** @import { DiffAnswer } from '../commands/diff.js' */
/** @import { Reported, View } from '../main.js' */
/** @import { Row } from './scope-groups.js' */

const { distinct, without } = require('../common/collections.js');
const { PARAMETER, isStarred } = require('../common/scopes.js');
const { counted, marked } = require('../common/words.js');
const { printEdits } = require('./edits.js');
const { printFolded } = require('./folding.js');
const { holderName, openRoleName, printUnchecked } = require('./parts.js');
const { printScopeGroups } = require('./scope-groups.js');
const { print, printHeading, say } = require('./terminal.js');

/** About how many lines each section may take. */
const LINES = { strangers: 90, gains: 100, losses: 12 };
const SHOWN_DELETED = 8;

/** @typedef {DiffAnswer['roles'][number]} Changed */

/**
 * Such as "2 roles and 1 client".
 * @param {{ roles: number, clients: number }} counts
 */
const rolesAndClients = ({ roles, clients }) =>
  [roles > 0 && counted(roles, 'role'), clients > 0 && counted(clients, 'client')].filter(Boolean).join(' and ');

/** @param {DiffAnswer} answer */
const entriesIn = ({ roles, matches, unlisted, clients }) => [...roles, ...matches, ...unlisted, ...clients];

/**
 * Such as "3 scopes, for 2 roles and 1 client".
 * @param {DiffAnswer} answer
 * @param {'gained' | 'lost'} key
 */
function extentOf(answer, key) {
  const entries = entriesIn(answer).filter(entry => entry[key].length > 0);
  const count = (/** @type {'roleId' | 'clientId'} */ id) => distinct(entries.flatMap(entry => entry[id] ?? [])).length;
  const scopes = counted(distinct(entries.flatMap(entry => entry[key])).length, 'scope');
  return entries.length > 0
    ? `${scopes}, for ${rolesAndClients({ roles: count('roleId'), clients: count('clientId') })}`
    : 'nothing';
}

/** @param {DiffAnswer} answer */
function printSummary(answer) {
  const { changed, limits, edits, strangers, strangerGains, clients } = answer;
  const cause = limits || edits.length === 0 ? '' : `, by ${counted(edits.length, 'edit')}`;
  say(`This changes ${rolesAndClients(changed)}${cause}.`, 'bold');
  if (limits) {
    const prefixes = [
      limits.scopes && `scopes under ${limits.scopes}`,
      limits.holders && `holders under ${limits.holders}`,
    ];
    say(`For ${prefixes.filter(Boolean).join(' and ')} alone:`);
  }
  const ofStrangers = counted(distinct(strangerGains.flatMap(({ scopes }) => scopes)).length, 'scope');
  if (strangers.length > 0) {
    print(`  Strangers gain: ${ofStrangers}, as ${counted(strangers.length, 'role')}`, 'yellow');
  } else {
    print('  Strangers gain: nothing');
  }
  print(`  Gained: ${extentOf(answer, 'gained')}`);
  print(`  Lost: ${extentOf(answer, 'lost')}`);
  const revived = clients.filter(client => client.revived);
  if (revived.length > 0) {
    print(`  Revived: ${counted(revived.length, 'client')}`, 'yellow');
  }
}

/** @param {DiffAnswer} answer */
function printNoChange({ compared, edits }) {
  const nouns = [compared.roles && 'role', compared.clients && 'client'].filter(Boolean);
  say(nouns.length > 0 ? `No ${nouns.join(' or ')} gains or loses anything.` : 'No change could be seen.');
  if (edits.length > 0) {
    say(`That is despite ${counted(edits.length, 'edit')}.`);
  }
}

/**
 * A row for each holder that gains or loses something. A starred role has one for each way in which it does.
 * @param {DiffAnswer} answer
 * @param {'gained' | 'lost'} key
 * @returns {(Row & { roleId?: string, isDeleted: boolean })[]}
 */
function rowsOf({ roles, matches, unlisted, clients, edits, inactive }, key) {
  const changes = new Map(edits.map(edit => [holderName(edit), edit.change]));
  const ofMatches = new Map(matches.map(match => [match.roleId, match[key]]));
  /** @type {(entry: Changed, name: string, scopes?: string[]) => ReturnType<typeof rowsOf>[number]} */
  const row = (entry, name, scopes = entry[key]) => {
    const change = changes.get(holderName(entry));
    // The indirect ones are the news, and of those a client is the likelier to be in use.
    const rank = (change ? 2 : 0) + (entry.clientId === undefined ? 1 : 0);
    return { name, scopes, rank, roleId: entry.roleId, isDeleted: change === 'deleted' };
  };
  function named(/** @type {Changed} */ entry, /** @type {string[]} */ marks) {
    const change = changes.get(holderName(entry));
    // Other roles may still grant something for the id of a deleted one.
    return change === 'deleted' && entry.roleId !== undefined
      ? marked(`whoever still assumes ${entry.roleId}`, marks)
      : marked(holderName(entry), change ? [change, ...marks] : marks);
  }
  return [
    ...roles.map(role =>
      isStarred(role.roleId ?? '')
        ? row(role, `whoever holds assume:${role.roleId}`, without(role[key], ofMatches.get(role.roleId) ?? []))
        : row(role, named(role, [])),
    ),
    ...matches.map(match => row(match, named(match, ['every matching id']))),
    ...unlisted.map(entry => row(entry, `${holderName(entry)}, only as ${entry.id}`)),
    ...clients.map(client => row(client, named(client, inactive.includes(client.clientId ?? '') ? ['inactive'] : []))),
  ].filter(({ scopes }) => scopes.length > 0);
}

/**
 * @param {DiffAnswer} answer
 * @param {View} view
 */
function printGains(answer, { all }) {
  const { strangerGains, clients } = answer;
  if (strangerGains.length > 0) {
    printHeading('Strangers gain these, anonymously, by a pull request or by signing in:', 'yellow');
    const rows = strangerGains.map(openRole => ({
      name: openRoleName(openRole),
      scopes: openRole.scopes,
      rank: openRole.roleId === 'anonymous' ? 0 : 1,
    }));
    printScopeGroups(rows, { sign: '+', lines: all ? Infinity : LINES.strangers, isInFull: true });
  }
  const revived = clients.filter(client => client.revived);
  if (revived.length > 0) {
    printHeading('This revives clients that were disabled or expired, with all of their scopes:', 'yellow');
    revived.forEach(client => print(`  ${holderName(client)}`));
  }
  const shownAbove = (/** @type {string | undefined} */ roleId) =>
    strangerGains.find(openRole => openRole.roleId === roleId && openRole.onlyAs === null)?.scopes ?? [];
  const others = rowsOf(answer, 'gained')
    .map(row => ({ ...row, scopes: without(row.scopes, shownAbove(row.roleId)) }))
    .filter(({ scopes }) => scopes.length > 0);
  if (others.length > 0) {
    printHeading(strangerGains.length > 0 ? 'Other gains:' : 'Gains:');
    printScopeGroups(others, { sign: '+', lines: all ? Infinity : LINES.gains });
  }
}

/**
 * @param {DiffAnswer} answer
 * @param {View} view
 */
function printLosses(answer, { all }) {
  const { edits, stillAnonymous, lostInPart } = answer;
  const deleted = edits.filter(({ change }) => change === 'deleted');
  if (deleted.length > 0) {
    printHeading('Deleted:');
    printFolded(deleted, { most: all ? Infinity : SHOWN_DELETED, noun: 'holder' }, edit =>
      print(`  ${holderName(edit)}`),
    );
  }
  const lost = rowsOf(answer, 'lost').filter(({ isDeleted }) => all || !isDeleted);
  const real = lost
    .map(row => ({ ...row, scopes: without(row.scopes, stillAnonymous) }))
    .filter(({ scopes }) => scopes.length > 0);
  if (real.length > 0) {
    const remarks = new Map(lostInPart.map(scope => [scope, '(some keep a part of it)']));
    printHeading('Losses:');
    printScopeGroups(real, { sign: '-', lines: all ? Infinity : LINES.losses, remarks });
  }
  const kept = distinct(lost.flatMap(({ scopes }) => scopes)).filter(scope => stillAnonymous.includes(scope));
  if (kept.length > 0) {
    printHeading('No longer held of their own, but anonymous still grants them to every caller:');
    printFolded(kept, { most: all ? Infinity : 3, noun: 'scope' }, scope => print(`  ${scope}`));
  }
}

/**
 * @param {DiffAnswer & Reported} answer
 * @param {View} view
 */
function printDiff(answer, view) {
  const { changed, gate, unchecked } = answer;
  const isChanged = changed.roles + changed.clients > 0;
  (isChanged ? printSummary : printNoChange)(answer);
  if (gate?.failed) {
    say(`It fails --fail-on ${gate.failOn}.`, 'red');
  }
  printUnchecked(unchecked);
  printGains(answer, view);
  const edits = answer.edits.filter(({ change }) => change !== 'deleted');
  if (edits.length > 0) {
    printEdits(edits, view);
  }
  printLosses(answer, view);
  const scopes = [...answer.matches, ...answer.unlisted].flatMap(({ id = '', gained, lost }) => [
    id,
    ...gained,
    ...lost,
  ]);
  const ofStrangers = answer.strangerGains.flatMap(({ onlyAs, scopes }) => [onlyAs ?? '', ...scopes]);
  if ([...scopes, ...ofStrangers].some(text => text.includes(PARAMETER))) {
    printHeading(`${PARAMETER} stands for any text that the role's * matches.`, 'dim');
  }
}

module.exports = { printDiff };
