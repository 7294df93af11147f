'use strict';

// What to do about missing scopes, worked out and printed in the same way for `why` and `check`.

/** @import { ScopeExpression } from '../../index.js' */
/** @import { RoleFinder } from './roles.js' */

const { counted, print, say } = require('../output.js');
const { closestScope } = require('./closest.js');
const { isWildcard, leastScopes } = require('./least.js');

const SHOWN_ROLES = 5;
/** Each scope of a longer list would cost a search, and nobody would read them. */
const MOST_SEPARATE_SEARCHES = 10;

/**
 * @param {ScopeExpression} missing
 * @param {Iterable<string>} held expanded
 * @param {RoleFinder | null} finder
 */
function advise(missing, held, finder) {
  const least = leastScopes(missing) ?? [];
  const roles = finder?.granting(missing) ?? null;
  const needsSeveralRoles = least.length > 1 && roles?.every(role => role.administrator);
  return {
    grant: least.filter(scope => !isWildcard(scope)),
    requestedWildcards: least.filter(isWildcard),
    closest: least.flatMap(needed => {
      const closest = closestScope(held, needed);
      return closest ? [{ needed, ...closest }] : [];
    }),
    roles,
    rolesForEach: (needsSeveralRoles ? least.slice(0, MOST_SEPARATE_SEARCHES) : []).map(scope => ({
      scope,
      roles: finder?.granting(scope) ?? [],
    })),
  };
}

/**
 * @param {ReturnType<RoleFinder['granting']>} roles
 * @param {ScopeExpression} required
 * @param {RoleFinder} finder
 */
function printRoles(roles, required, finder) {
  for (const { roleId, administrator } of roles.slice(0, SHOWN_ROLES)) {
    print(`  ${roleId}${administrator ? ' (administrator)' : ''}`);
    const narrowed = finder.narrowed(roleId, required);
    if (narrowed) {
      print(`    ${narrowed} is enough`);
    }
  }
  if (roles.length > SHOWN_ROLES) {
    print(`  and ${counted(roles.length - SHOWN_ROLES, 'other')}, which --json lists`, 'dim');
  }
}

/** @param {string} heading */
function printHeading(heading) {
  print();
  say(heading, 'bold');
}

/**
 * @param {ReturnType<typeof advise>} advice
 * @param {ScopeExpression} missing
 * @param {RoleFinder | null} finder
 */
function printAdvice({ grant, requestedWildcards, closest, roles, rolesForEach }, missing, finder) {
  if (grant.length > 0) {
    printHeading('The least to grant:');
    grant.forEach(scope => print(`  ${scope}`, 'green'));
  }
  if (requestedWildcards.length > 0) {
    printHeading('The request itself asks for a wildcard. Have it ask for less than:');
    requestedWildcards.forEach(scope => print(`  ${scope}`, 'yellow'));
  }
  if (closest.length > 0) {
    printHeading('The closest that it has:');
    for (const { scope, has, needs } of closest) {
      print(`  ${scope}`);
      say(`    has ${has} against the needed ${needs}`);
    }
  }
  if (finder === null || roles === null) {
    return;
  }
  printHeading(roles.length > 0 ? 'Roles that would grant it, narrowest first:' : 'No one role would grant it.');
  printRoles(roles, missing, finder);
  for (const { scope, roles } of rolesForEach.filter(({ roles }) => roles.length > 0)) {
    printHeading(`Roles that would grant ${scope}:`);
    printRoles(roles, scope, finder);
  }
}

module.exports = { advise, printAdvice };
