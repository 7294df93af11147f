'use strict';

// Prints the answer of `who`: strangers first, then holders under the role that grants it, administrators, and last
// the others who can do the same.

/** @import { WhoAnswer } from '../commands/who.js' */
/** @import { Reported, View } from '../main.js' */

const { distinct, groupsOf, ranked } = require('../common/collections.js');
const { capitalized, counted, marked, rolesAndClients } = require('../common/messages.js');
const { withParameterSign } = require('../common/scopes.js');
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

const SHOWN_ADMINISTRATORS = 3;
const SHOWN = 10;
const SHOWN_SCOPES = 3;

const OTHER_WAYS = {
  scope: 'Others who can, because a higher priority or read-write access will do:',
  hook: 'Others who can start a hook that can do it, or that starts one which can. They can start its task, often with a payload of their own, but do not choose all that it does:',
};

/** @typedef {WhoAnswer['holders'][number]} FoundHolder */

/** @param {FoundHolder} holder */
const describeHolder = holder =>
  marked(holderName(holder), holder.matching ? [MATCHING[holder.matching]] : holder.marks);

/**
 * @param {FoundHolder[]} holders
 * @param {(holder: FoundHolder) => boolean} isOpen
 * @param {View} view
 */
function printByGrant(holders, isOpen, { all }) {
  const rows = holders.flatMap(holder => holder.grants.map(grant => ({ ...grant, holder })));
  // What a role makes from its parameter differs between holders, who are then shown apart.
  const groups = ranked(
    groupsOf(rows, ({ roleId, fromParameter }) => JSON.stringify([roleId, fromParameter.toSorted()])),
    group => [!group.some(({ holder }) => isOpen(holder) && holder.matching !== 'some'), -group.length],
  );
  const most = all ? Infinity : SHOWN;
  for (const group of groups) {
    const [{ roleId }] = group;
    const scopes = distinct(group.flatMap(row => row.scopes)).sort();
    printHeading(roleId === null ? 'Held outright:' : `Granted by role ${roleId}:`);
    printFolded(scopes, { most: all ? most : SHOWN_SCOPES, noun: 'scope' }, scope => print(`  ${scope}`, 'green'));
    const inOrder = ranked(group, ({ holder, through }) => [
      holder.roleId !== roleId,
      !isOpen(holder),
      holder.clientId === undefined,
      through.length,
    ]);
    printFolded(inOrder, { most, noun: 'holder', indent: '    ' }, ({ holder, through }) =>
      through.length > 0
        ? printPair(`    ${describeHolder(holder)}`, `through ${through.join(' > ')}`)
        : print(`    ${describeHolder(holder)}`),
    );
  }
}

/**
 * @param {FoundHolder} holder
 * @param {View} view
 */
function printAdministrator(holder, { all }) {
  print(`  ${describeHolder(holder)}`);
  const held = holder.grants.flatMap(({ roleId, scopes }) => scopes.map(scope => ({ roleId, scope })));
  printFolded(held, { most: all ? Infinity : 1, noun: 'scope', indent: '    ' }, ({ roleId, scope }) =>
    roleId === null || roleId === holder.roleId
      ? print(`    has ${scope}`)
      : printPair(`    has ${scope}`, `from role ${roleId}`),
  );
}

/** @param {WhoAnswer} answer */
function printCounts({ roles, clients, clientsSearched, prefix, wholeWildcard, everyone, others, forText }) {
  if (wholeWildcard) {
    say('These hold the whole wildcard. For holders of any part of it, use --any.');
  }
  if (prefix !== null) {
    say(`These hold something under ${prefix}`);
  }
  if (everyone) {
    say(`Everyone has ${prefix === null ? 'this' : 'some of it'}, even without credentials.`, 'yellow');
  }
  const ofClients = clientsSearched ? ` and ${counted(clients.length, 'client')}.` : '. Clients were not searched.';
  say(counted(roles.length, 'role') + ofClients, 'bold');
  const otherRoles = others.filter(other => other.roleId !== undefined).length;
  if (others.length > 0) {
    const counts = rolesAndClients({ roles: otherRoles, clients: others.length - otherRoles }, 'other ');
    say(`${counts} can do the same in another way.`, 'bold');
  }
  if (forText.otherStrangers.length > 0) {
    say(`${capitalized(strangersName(forText))} can do the same in another way.`, 'yellow');
  }
}

/** @param {WhoAnswer} answer */
function printStrangers({ strangers, openRoles, holders, forText }) {
  printHeading(`${capitalized(strangersName(forText))} can act as these:`, 'yellow');
  for (const roleId of ranked(strangers, id => [id !== 'anonymous'])) {
    // If every id under the role has it, there is no need to name particular ones.
    const whole = holders.find(holder => holder.roleId === roleId && holder.matching !== 'some');
    const names = whole ? [describeHolder(whole)] : openRoles.filter(one => one.roleId === roleId).map(openRoleName);
    names.forEach(name => print(`  ${name}`));
  }
}

/**
 * @param {WhoAnswer} answer
 * @param {View} view
 */
function printHolders(answer, view) {
  const { holders, strangers } = answer;
  if (strangers.length > 0) {
    printStrangers(answer);
  }
  const open = new Set(strangers);
  const isOpen = (/** @type {FoundHolder} */ { roleId }) => roleId !== undefined && open.has(roleId);
  const canWait = (/** @type {FoundHolder} */ holder) => holder.administrator && !isOpen(holder);
  const ordinary = holders.filter(holder => !canWait(holder));
  printByGrant(ordinary, isOpen, view);

  const administrators = groupsOf(holders.filter(canWait), holderName);
  if (administrators.length > 0) {
    printHeading(`${counted(administrators.length, 'administrator')}:`);
    printFolded(administrators, { most: view.all ? Infinity : SHOWN_ADMINISTRATORS, noun: 'administrator' }, parts =>
      parts.forEach(part => printAdministrator(part, view)),
    );
  }
}

/**
 * @param {WhoAnswer['others'][number]} other
 * @param {View} view
 */
function printOther({ scopes, forText: { marks, isInPart, hooks }, ...other }, { all }) {
  const count = scopes.length > 1 ? [`through ${scopes.length} scopes`] : [];
  print(`    ${marked(holderName(other), [...(isInPart ? [MATCHING.some] : marks), ...count])}`);
  for (const [i, scope] of all ? scopes.entries() : []) {
    print(`      ${scope}`);
    hooks[i].forEach(hook => print(`        reaches ${withParameterSign(hook)}`));
  }
}

/**
 * @param {WhoAnswer} answer
 * @param {View} view
 */
function printOthers({ others, forText }, view) {
  for (const [by, heading] of Object.entries(OTHER_WAYS)) {
    const strangers = forText.otherStrangers.filter(one => one.by === by);
    const inThisWay = others.filter(one => one.by === by);
    if (strangers.length + inThisWay.length > 0) {
      printHeading(heading);
    }
    for (const one of strangers) {
      printPair(`  ${strangersName(forText)}, through ${openRoleName(one)},`, `with ${one.scopes[0]}`, 'yellow');
    }
    for (const group of groupsOf(inThisWay, ({ scope }) => scope)) {
      print(`  ${group[0].scope}`, 'green');
      const most = view.all ? Infinity : SHOWN;
      printFolded(group, { most, noun: 'holder', indent: '    ' }, one => printOther(one, view));
    }
  }
  if (!view.all && others.some(({ scopes }) => scopes.length > 1)) {
    printHeading(
      'Where someone can do it through several scopes, revoking one is not enough. --all shows each.',
      'dim',
    );
  }
}

/**
 * @param {WhoAnswer & Reported} answer
 * @param {View} view
 */
function printWho(answer, view) {
  const { holders, prefix, unchecked, forText } = answer;
  printCounts(answer);
  printAssumptions(forText);
  printUnchecked(unchecked);
  printHolders(answer, view);
  printSteps(forText);
  printOthers(answer, view);
  if (prefix !== null && !view.all && holders.length > 0) {
    printHeading('--all shows the chains of roles.', 'dim');
  }
}

module.exports = { printWho };
