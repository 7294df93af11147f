'use strict';

// Prints what to do about missing scopes, starting with what a careful administrator would choose.

/** @import { Advice } from '../answers/advice/index.js' */
/** @import { OfferedRole } from '../answers/advice/roles.js' */
/** @import { View } from '../main.js' */

const { groupsOf, without } = require('../common/collections.js');
const { printFolded } = require('./folding.js');
const { print, printHeading, printPair, say } = require('./terminal.js');

const SHOWN = 5;
const SHOWN_IN_BRIEF = 2;

/** Asking for another role or a lower priority is a usual fix. Asking for another secret is not. */
const USUALLY_A_CHOICE = /^assume:|^queue:create-task:[\w-]+:[^:]*\//;

/**
 * @param {Advice} advice
 * @param {number} most
 */
function printOpenRoles({ openToStrangers, openRoles }, most) {
  const warning = openToStrangers
    ? 'Careful: these of its roles are open to strangers. Grant it there, and anyone could then use it:'
    : 'Do not grant it to these of its roles, which the public can get too:';
  printHeading(warning, 'yellow');
  printFolded(openRoles, { most, noun: 'role' }, roleId => print(`  ${roleId}`));
}

/**
 * @param {Advice} advice
 * @param {View} view
 */
function printGrant({ grant, lasting, requestedWildcards }, { all }) {
  const isCut = without(lasting, grant).length > 0;
  if (isCut) {
    printHeading('To grant, with a * for each revision, date or id, so that it lasts:');
    lasting.forEach(scope => print(`  ${scope}`, 'green'));
  }
  if (grant.length > 0 && (all || !isCut)) {
    printHeading(isCut ? 'The least to grant, which covers only this once:' : 'The least to grant:');
    grant.forEach(scope => print(`  ${scope}`, 'green'));
  }
  if (requestedWildcards.length > 0) {
    printHeading('The request itself asks for a wildcard. Grant it, or have it ask for less:');
    requestedWildcards.forEach(scope => print(`  ${scope}`, 'yellow'));
  }
}

/**
 * @param {Advice['closest']} closest
 * @param {number} most
 */
function printChangedRequest(closest, most) {
  printHeading('It is allowed to ask for this instead, with no grant:');
  printFolded(closest, { most, noun: 'scope' }, ({ instead, needs }) =>
    printPair(`  ${instead}`, `in place of ${needs}`, 'green'),
  );
}

/**
 * @param {Advice['closest']} closest
 * @param {number} most
 */
function printClosest(closest, most) {
  printHeading('The closest that it has:');
  const byScope = groupsOf(closest, ({ scope }) => scope);
  printFolded(byScope, { most, noun: 'scope' }, ([{ scope, has, needs, instead }]) => {
    print(`  ${scope}`);
    say(`    has ${has} against the needed ${needs}`);
    if (instead !== undefined && instead !== scope) {
      printPair('    so it could ask for', instead);
    }
  });
}

/**
 * @param {OfferedRole[]} roles
 * @param {number} most
 */
function printRoles(roles, most) {
  printFolded(roles, { most, noun: 'role' }, ({ roleId, administrator, enough }) => {
    print(`  ${roleId}${administrator ? ' (administrator)' : ''}`);
    if (enough) {
      print(`    ${enough} is enough`);
    }
  });
}

/**
 * Whether the request could do without any grant, and that is the likelier fix.
 * @param {Advice} advice
 */
function prefersChangedRequest({ grant, requestedWildcards, closest, openToStrangers }) {
  const changeable = closest.filter(({ instead }) => instead !== undefined);
  const isLikelier = openToStrangers || changeable.every(({ needed }) => USUALLY_A_CHOICE.test(needed));
  return isLikelier && changeable.length > 0 && changeable.length === grant.length + requestedWildcards.length;
}

/**
 * @param {Advice} advice
 * @param {View} view
 * @param {boolean} [isBrief] for the advice on many requests together
 */
function printAdvice(advice, view, isBrief = false) {
  const { closest, roles, rolesForEach, openToStrangers, openRoles, signIn } = advice;
  const most = view.all ? Infinity : isBrief ? SHOWN_IN_BRIEF : SHOWN;
  const leadsWithChange = prefersChangedRequest(advice);
  if (signIn !== null) {
    const who = openRoles.includes('anonymous') ? 'Just' : 'A person could just';
    printHeading(`${who} sign in: role ${signIn} gives it to whoever does.`, 'green');
  }
  if (openToStrangers) {
    printOpenRoles(advice, most);
  }
  if (leadsWithChange) {
    printChangedRequest(closest, most);
  }
  printGrant(advice, view);
  if (!openToStrangers && openRoles.length > 0) {
    printOpenRoles(advice, most);
  }
  if (!leadsWithChange && closest.length > 0) {
    printClosest(isBrief ? closest.map(one => ({ ...one, instead: undefined })) : closest, most);
  }
  if (roles !== null) {
    printHeading(roles.length > 0 ? 'Roles that would grant it, narrowest first:' : 'No one role would grant it.');
    printRoles(roles, most);
  }
  for (const { scope, roles } of rolesForEach.filter(({ roles }) => roles.length > 0)) {
    printHeading(`Roles that would grant ${scope}:`);
    printRoles(roles, most);
  }
}

module.exports = { printAdvice };
