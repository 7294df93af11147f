'use strict';

// Prints the answer of `who`: strangers first, then holders under the role that grants it, administrators, and last
// the others who can do the same.

/** @import { WhoAnswer } from '../commands/who.js' */
/** @import { Reported, View } from '../main.js' */

const { distinct, groupsByKey, groupsOf, ranked } = require('../common/collections.js');
const { capitalized, counted, marked, rolesAndClients } = require('../common/messages.js');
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
function printCounts(answer) {
  const { roles, clients, clientsSearched, prefix, wholeWildcard, everyone, others } = answer;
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
  if (answer.otherStrangers.length > 0) {
    say(`${capitalized(strangersName(answer))} can do the same in another way.`, 'yellow');
  }
}

/** @param {WhoAnswer} answer */
function printStrangers(answer) {
  const { strangers, openRoles, holders } = answer;
  const whole = new Map(holders.filter(({ matching }) => matching !== 'some').map(holder => [holder.roleId, holder]));
  const particular = groupsByKey(openRoles, ({ roleId }) => roleId);
  printHeading(`${capitalized(strangersName(answer))} can act as these:`, 'yellow');
  for (const roleId of ranked(strangers, id => [id !== 'anonymous'])) {
    // If every id under the role has it, there is no need to name particular ones.
    const holder = whole.get(roleId);
    const names = holder ? [describeHolder(holder)] : (particular.get(roleId) ?? []).map(openRoleName);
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
 * A line for each holder. Under a prefix a holder has many scopes, from many roles.
 * @param {WhoAnswer} answer
 */
function printEachOnce(answer) {
  const open = groupsByKey(answer.openRoles, ({ roleId }) => roleId);
  const lines = groupsOf(answer.holders, holderName).map(parts => {
    const ofStrangers = open.get(String(parts[0].roleId));
    // For strangers, it is their own scopes that count, and not all that a starred role's wildcard has.
    const scopes = distinct((ofStrangers ?? parts[0].grants).flatMap(one => one.scopes));
    const isParticular = ofStrangers !== undefined && parts[0].matching === 'some';
    const name = isParticular ? openRoleName(ofStrangers[0]) : describeHolder(parts[0]);
    const more = [scopes.length > 1 && ` and ${scopes.length - 1} more`, parts.length > 1 && '; some ids have more'];
    const section = ofStrangers ? 0 : parts[0].administrator ? 2 : 1;
    return { section, text: `  ${name} has ${scopes[0]}${more.filter(Boolean).join('')}` };
  });
  const headings = [`${capitalized(strangersName(answer))} can act as these:`, 'Holders:', 'Administrators:'];
  for (const group of groupsOf(
    ranked(lines, ({ section }) => [section]),
    ({ section }) => headings[section],
  )) {
    printHeading(headings[group[0].section], group[0].section === 0 ? 'yellow' : 'bold');
    group.forEach(({ text }) => print(text));
  }
}

/**
 * @param {WhoAnswer['others'][number]} other
 * @param {View} view
 */
function printOther({ scopes, marks, isInPart, hooks, ...other }, { all }) {
  const count = scopes.length > 1 ? [`through ${scopes.length} scopes`] : [];
  print(`    ${marked(holderName(other), [...(isInPart ? [MATCHING.some] : marks), ...count])}`);
  for (const [i, scope] of all ? scopes.entries() : []) {
    print(`      ${scope}`);
    if (hooks[i] !== null) {
      print(`        reaches ${hooks[i]}`);
    }
  }
}

/**
 * @param {WhoAnswer} answer
 * @param {View} view
 */
function printOthers(answer, view) {
  const { others, prefix } = answer;
  const most = view.all ? Infinity : prefix === null ? SHOWN : SHOWN_SCOPES;
  for (const [by, heading] of Object.entries(OTHER_WAYS)) {
    const strangers = answer.otherStrangers.filter(one => one.by === by);
    const inThisWay = others.filter(one => one.by === by);
    if (strangers.length + inThisWay.length > 0) {
      printHeading(heading);
    }
    for (const one of strangers) {
      printPair(`  ${strangersName(answer)}, through ${openRoleName(one)},`, `with ${one.scopes[0]}`, 'yellow');
    }
    const groups = groupsOf(inThisWay, ({ scopes }) => scopes[0]);
    printFolded(groups, { most: prefix === null ? Infinity : most, noun: 'scope' }, group => {
      print(`  ${group[0].scopes[0]}`, 'green');
      printFolded(group, { most, noun: 'holder', indent: '    ' }, one => printOther(one, view));
    });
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
  const { holders, prefix, mayBeOpen, unchecked } = answer;
  const isBrief = prefix !== null && !view.all;
  const most = view.all ? Infinity : SHOWN;
  printCounts(answer);
  printAssumptions(answer);
  printUnchecked(unchecked);
  (isBrief ? printEachOnce : printHolders)(answer, view);
  if (mayBeOpen.length > 0) {
    printHeading(`These hooks may be open to ${strangersName(answer)}:`, 'yellow');
    printFolded(mayBeOpen, { most, noun: 'hook' }, one => print(`  ${openRoleName(one)}`));
  }
  printSteps(answer, most);
  printOthers(answer, view);
  if (isBrief && holders.length > 0) {
    printHeading('--all shows every scope, and the roles that grant it.', 'dim');
  }
}

module.exports = { printWho };
