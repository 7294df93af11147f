'use strict';

/** @import { RoleResolver, ScopeExpression } from '../../index.js' */
/** @import { Command } from '../main.js' */

const { removeGivenScopes, satisfiesExpression, scopesSatisfying } = require('../../index.js');
const { marked, marksOf, openDeployment } = require('../deployment.js');
const { parseRequired } = require('../expression.js');
const { everyonesScopes } = require('../holder.js');
const { requireSource } = require('../input/source.js');
const { counted, note, print, printJson, say } = require('../output.js');

/**
 * Prints the ways by which some scopes satisfy the expression.
 * @param {RoleResolver} resolver
 * @param {string[]} scopes
 * @param {ScopeExpression} required
 * @param {string} [ownRole] which need not be named again
 */
function printWays(resolver, scopes, required, ownRole) {
  const ways = (scopesSatisfying(resolver.expand(scopes), required) ?? []).map(scope => {
    const { held = scope, steps = [] } = resolver.explain(scopes, scope) ?? {};
    const roles = steps.map(step => step.roleId).filter(id => id !== ownRole);
    return `    has ${steps.at(-1)?.granted ?? held}${roles.length > 0 ? ` through ${roles.join(' > ')}` : ''}`;
  });
  new Set(ways).forEach(way => say(way));
}

/** @type {Command} */
async function run([operand], options) {
  const required = parseRequired(operand);
  const deployment = await openDeployment(await requireSource(options));
  const { resolver } = deployment;
  const everyones = everyonesScopes(options);
  const beyondEveryones = removeGivenScopes(resolver.expand(everyones), required);

  const roles = resolver.rolesGranting(beyondEveryones ?? required);
  const allClients = await deployment.clients();
  if (allClients === null) {
    note('the listing has no clients, so only roles were searched');
  }
  const clients = [...(allClients?.values() ?? [])]
    .filter(({ scopes }) => satisfiesExpression(resolver.expand([...scopes, ...everyones]), required))
    .sort((a, b) => (a.id < b.id ? -1 : 1));

  if (options.json) {
    printJson({ roles, clients: clients.map(({ id }) => id) });
  } else {
    if (beyondEveryones === null) {
      say('Everyone has this, even without credentials.', 'yellow');
    }
    print(`${counted(roles.length, 'role')}${roles.length > 0 ? ':' : ''}`, 'bold');
    for (const id of roles) {
      print(`  ${id}`);
      printWays(resolver, [`assume:${id}`, ...(beyondEveryones === null ? [] : everyones)], required, id);
    }
    if (allClients !== null) {
      print(`${counted(clients.length, 'client')}${clients.length > 0 ? ':' : ''}`, 'bold');
    }
    for (const client of clients) {
      print(`  ${marked(client.id, marksOf(client))}`);
      printWays(resolver, [...client.scopes, ...everyones], required);
    }
  }
  return roles.length + clients.length > 0 || beyondEveryones === null;
}

module.exports = { run };
