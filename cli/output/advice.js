'use strict';

// Prints what to do about missing scopes.

/** @import { Advice } from '../answers/advice/index.js' */
/** @import { View } from '../main.js' */

const { groupsOf } = require('../common/collections.js');
const { printFolded } = require('./folding.js');
const { print, printHeading, say } = require('./terminal.js');

const SHOWN = 5;

/**
 * @param {Advice} advice
 * @param {View} view
 */
function printAdvice({ grant, requestedWildcards, closest, roles, rolesForEach }, { all }) {
  const most = all ? Infinity : SHOWN;
  if (grant.length > 0) {
    printHeading('The least to grant:');
    grant.forEach(scope => print(`  ${scope}`, 'green'));
  }
  if (requestedWildcards.length > 0) {
    printHeading('The request itself asks for a wildcard. Grant it, or have it ask for less:');
    requestedWildcards.forEach(scope => print(`  ${scope}`, 'yellow'));
  }
  if (closest.length > 0) {
    printHeading('The closest that it has:');
    const distinct = groupsOf(closest, ({ scope }) => scope);
    printFolded(distinct, { most, noun: 'scope' }, ([{ scope, has, needs }]) => {
      print(`  ${scope}`);
      say(`    has ${has} against the needed ${needs}`);
    });
  }
  if (roles === null) {
    return;
  }
  const printRoles = (/** @type {typeof roles} */ offered) =>
    printFolded(offered, { most, noun: 'role' }, ({ roleId, administrator, enough }) => {
      print(`  ${roleId}${administrator ? ' (administrator)' : ''}`);
      if (enough) {
        print(`    ${enough} is enough`);
      }
    });
  printHeading(roles.length > 0 ? 'Roles that would grant it, narrowest first:' : 'No one role would grant it.');
  printRoles(roles);
  for (const { scope, roles } of rolesForEach.filter(({ roles }) => roles.length > 0)) {
    printHeading(`Roles that would grant ${scope}:`);
    printRoles(roles);
  }
}

module.exports = { printAdvice };
