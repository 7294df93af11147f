'use strict';

// Prints the answer of `who`: strangers first, then holders under the role that grants it, and administrators last.

/** @import { Found, Grant } from '../answers/holders.js' */

const { byReach } = require('../answers/holders.js');
const { groupsOf, ranked } = require('../collections.js');
const { marked } = require('../deployment/index.js');
const { isStarred, showMadeUp } = require('../deployment/starred.js');
const { printFolded, shareOfLines } = require('./folding.js');
const { counted, print, printHeading, printPair, say } = require('./terminal.js');

const SHOWN_ADMINISTRATORS = 3;
const LEAST_SHOWN = 3;

/** @param {Grant[]} grants */
const scopesOf = grants => Array.from(new Set(grants.map(({ granted }) => granted)), showMadeUp).sort();

/** @param {Found} holder */
function nameOf({ noun, id, marks, isInPart }) {
  const reach = isInPart ? 'only some matching ids' : 'every matching id';
  return `${noun} ${marked(id, noun === 'role' && isStarred(id) ? [reach] : marks)}`;
}

/**
 * @param {Found[]} holders
 * @param {(holder: Found) => Grant[]} grantsOf
 * @param {boolean} [all]
 */
function printByGrant(holders, grantsOf, all) {
  const rows = holders.flatMap(holder =>
    groupsOf(grantsOf(holder), ({ roleId }) => roleId).map(grants => ({
      ...grants[0],
      holder,
      grants,
    })),
  );
  // What a role makes from its parameter differs between holders, who are then shown apart.
  const groups = ranked(
    groupsOf(rows, ({ roleId, grants }) => JSON.stringify([roleId, scopesOf(grants.filter(one => !one.isListed))])),
    group => [!group.some(({ holder }) => holder.isOpenToStrangers), -group.length],
  );
  const most = shareOfLines(groups.length, LEAST_SHOWN, all);
  for (const group of groups) {
    const [{ roleId }] = group;
    const scopes = scopesOf(group.flatMap(({ grants }) => grants));
    printHeading(roleId === null ? 'Held outright:' : `Granted by role ${roleId}:`);
    printFolded(scopes, { most, noun: 'scope' }, scope => print(`  ${scope}`, 'green'));
    const inOrder = ranked(group, ({ holder, through }) => [
      holder.id !== roleId,
      !holder.isOpenToStrangers,
      holder.noun !== 'client',
      through.length,
    ]);
    printFolded(inOrder, { most, noun: 'holder', indent: '    ' }, ({ holder, through }) =>
      through.length > 0
        ? printPair(`    ${nameOf(holder)}`, `through ${through.join(' > ')}`)
        : print(`    ${nameOf(holder)}`),
    );
  }
}

/**
 * @param {Found} holder
 * @param {Grant[]} grants
 * @param {boolean} [all]
 */
function printAdministrator(holder, grants, all) {
  print(`  ${nameOf(holder)}`);
  const distinct = groupsOf(grants, ({ granted }) => granted);
  printFolded(distinct, { most: all ? Infinity : 1, noun: 'scope', indent: '    ' }, ([{ roleId, granted }]) => {
    const has = `    has ${showMadeUp(granted)}`;
    return roleId === null || roleId === holder.id ? print(has) : printPair(has, `from role ${roleId}`);
  });
}

/**
 * @param {Found[]} holders
 * @param {(holder: Found) => Grant[]} grantsOf
 * @param {{ all?: boolean, hasClients: boolean }} options
 */
function printHolders(holders, grantsOf, { all, hasClients }) {
  const count = (/** @type {Found['noun']} */ noun) => counted(holders.filter(one => one.noun === noun).length, noun);
  say(hasClients ? `${count('role')} and ${count('client')}.` : `${count('role')}. Clients were not searched.`, 'bold');

  const strangers = holders.filter(holder => holder.isOpenToStrangers);
  if (strangers.length > 0) {
    printHeading('Strangers can act as these, without credentials or through a pull request:', 'yellow');
    ranked(strangers, ({ id }) => [id !== 'anonymous']).forEach(holder => print(`  ${nameOf(holder)}`));
  }
  const canWait = (/** @type {Found} */ holder) => holder.isAdministrator && !holder.isOpenToStrangers;
  printByGrant(holders.filter(holder => !canWait(holder)).flatMap(byReach), grantsOf, all);

  const administrators = holders.filter(canWait);
  if (administrators.length > 0) {
    printHeading(`${counted(administrators.length, 'administrator')}:`);
    printFolded(administrators, { most: all ? Infinity : SHOWN_ADMINISTRATORS, noun: 'administrator' }, holder => {
      byReach(holder).forEach(part => printAdministrator(part, grantsOf(part), all));
    });
  }
}

module.exports = { printHolders };
