'use strict';

// RoleResolver against the plain model. The auth service's resolver is not a package, so it cannot run here.

/** @import { Role } from '../index' */
/** @import { Call } from './measure' */

const assert = require('node:assert/strict');
const { RoleResolver } = require('..');
const { inNewProcess } = require('./child');
const { duration, printHeader, printRow, rounded } = require('./format');
const { compare, median, throughJson, timeInTurn } = require('./measure');
const { makeClients, makeRoles, readRoles, tenTimes } = require('./role-data');
const model = require('./role-model');

const REBUILDS = 300;

/** @param {string} [file] */
const rolesFrom = file => (file ? readRoles(file) : makeRoles());

/** @param {readonly Role[]} roles */
const assumptions = roles => throughJson(roles.map(({ roleId }) => [`assume:${roleId}`]));

/**
 * What is timed for any list of roles.
 * @param {readonly Role[]} roles
 * @returns {Record<string, Call>}
 */
function operationsOn(roles) {
  const resolver = new RoleResolver(roles);
  const inputs = assumptions(roles);
  const json = Buffer.from(JSON.stringify(roles.map(({ roleId, scopes }) => ({ roleId, scopes }))));
  const [scope] = resolver.expand(inputs[0]).slice(-1);
  return {
    'new RoleResolver': () => new RoleResolver(roles),
    'fromJSON, ids and scopes only': () => RoleResolver.fromJSON(json),
    'expand, every role': () => inputs.reduce((count, scopes) => count + resolver.expand(scopes).length, 0),
    'explain, every role': () => inputs.filter(scopes => resolver.explain(scopes, scope)).length,
    'rolesGranting, one scope': () => resolver.rolesGranting(scope),
  };
}

/** @param {readonly Role[]} roles */
function reportExpansions(roles) {
  const resolver = new RoleResolver(roles);
  const { large, small } = makeClients(
    roles,
    assumptions(roles).map(scopes => resolver.expand(scopes)),
  );
  printHeader(`Expanding, on ${roles.length} roles:`, [
    'Inputs',
    'Scopes a result',
    'Ours, for all',
    "The model's time over ours",
  ]);
  const batches = {
    'every role': assumptions(roles),
    '351 small clients': small,
    '10 clients of 945 scopes': large,
    'all 361 clients': [...small, ...large],
  };
  for (const [name, inputs] of Object.entries(batches)) {
    const { ratio, ours } = compare(
      scopes => model.expand(roles, scopes),
      scopes => resolver.expand(scopes),
      inputs.map(scopes => [scopes]),
    );
    printRow([
      name,
      Math.round(inputs.flatMap(scopes => resolver.expand(scopes)).length / inputs.length),
      duration(ours * inputs.length),
      `${rounded(ratio)}×`,
    ]);
  }
}

/** @param {string} [file] */
function reportRoles(file) {
  const roles = rolesFrom(file);
  reportExpansions(roles);

  printHeader('With ten times the roles:', ['Operation', `${roles.length} roles`, 'Growth']);
  const [few, many] = [roles, tenTimes(roles)].map(operationsOn);
  for (const name of Object.keys(few)) {
    const rounds = timeInTurn([few, many].map(operations => ({ call: operations[name], pool: [[]] })));
    printRow([
      name,
      duration(median(rounds.map(round => round[0]))),
      `${rounded(median(rounds.map(round => round[1] / round[0])))}×`,
    ]);
  }
  console.log(
    `\nRSS in MB over ${REBUILDS} rebuilds in one synchronous loop: ${inNewProcess([__filename, file ?? '']).join(' ')}`,
  );
}

module.exports = { reportRoles };

if (require.main === module) {
  const roles = rolesFrom(process.argv[2]);
  const readings = [];
  for (let i = 1; i <= REBUILDS; i++) {
    assert(new RoleResolver(roles).expand([`assume:${roles[0].roleId}`]).length > 0);
    if (i % 30 === 0) {
      readings.push(Math.round(process.memoryUsage.rss() / 2 ** 20));
    }
  }
  console.log(JSON.stringify(readings));
}
