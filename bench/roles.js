'use strict';

// RoleResolver against the auth service's warm cache, and how it grows.

/** @import { Role } from '../index' */
/** @import { Call } from './measure' */

const assert = require('node:assert/strict');
const { RoleResolver } = require('..');
const { inNewProcess } = require('./child');
const { againstTarget, duration, printHeader, printRow, rounded } = require('./format');
const { compare, median, milliseconds, throughJson, timeInTurn } = require('./measure');
const { makeClients, rolesFrom, tenTimes } = require('./role-data');
const model = require('./role-model');
const { withServiceCache } = require('./service-cache');

const REBUILDS = 300;
const TARGET = 1.5;
const BUILD_TARGET = 4;
const FROM_JSON_TARGET = 0.8;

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
    'fromJSON, ids and scopes only': () => RoleResolver.fromJSON(json),
    'new RoleResolver, and expanding every role once': () =>
      inputs.map(RoleResolver.prototype.expand, new RoleResolver(roles)),
    'explain, every role': () => inputs.filter(scopes => resolver.explain(scopes, scope)).length,
    'rolesGranting, one scope': () => resolver.rolesGranting(scope),
  };
}

/** @param {readonly Role[]} roles */
function reportExpansions(roles) {
  const resolver = new RoleResolver(roles);
  const { large, small, users } = makeClients(
    roles,
    assumptions(roles).map(scopes => resolver.expand(scopes)),
  );
  printHeader(`Expanding, on ${roles.length} roles, each input with assume:anonymous:`, [
    'Inputs',
    'Scopes a result',
    "The warm cache's time over ours",
    'Ours',
    'Ours, the first time',
  ]);
  /** @type {[string, string[][], number?][]} */
  const batches = [
    ['Every role', assumptions(roles), TARGET],
    ['351 small clients', small, TARGET],
    ['`*`', [['*']], TARGET],
    ['`assume:*`', [['assume:*']], TARGET],
    ['`assume:hook-id:*`', [['assume:hook-id:*']], TARGET],
    ['16 users of 300 scopes', users, TARGET],
    ['10 clients of 945 scopes', large],
  ];
  for (const [name, batch, target] of batches) {
    const inputs = throughJson(batch.map(scopes => [...scopes, 'assume:anonymous']));
    const baseline = withServiceCache(scopes => throughJson(model.expand(roles, scopes)));
    const pool = inputs.map(scopes => [scopes]);
    const { ratio, ours } = compare(baseline, scopes => resolver.expand(scopes), pool);
    const firstTimes = Array.from({ length: 15 }, () => new RoleResolver(roles)).map(cold =>
      milliseconds(() => inputs.forEach(scopes => cold.expand(scopes))),
    );
    printRow([
      name,
      Math.round(inputs.flatMap(scopes => resolver.expand(scopes)).length / inputs.length),
      againstTarget(ratio, target),
      duration(ours),
      duration((median(firstTimes) * 1e6) / inputs.length),
    ]);
  }
}

/** @param {readonly Role[]} roles */
function reportBuild(roles) {
  printHeader(
    `Building, against JSON.parse of the same ids and scopes (target: ${BUILD_TARGET}× natively, on Firefox CI's roles):`,
    ['Roles', 'new RoleResolver', "Our time over JSON.parse's"],
  );
  for (const listed of [roles, tenTimes(roles)]) {
    const json = JSON.stringify(listed.map(({ roleId, scopes }) => ({ roleId, scopes })));
    const parsed = JSON.parse(json);
    const calls = [() => new RoleResolver(parsed), () => JSON.parse(json)];
    const rounds = timeInTurn(calls.map(call => ({ call, pool: [[]] })));
    const ratio = median(rounds.map(([build, parse]) => build / parse));
    printRow([listed.length, duration(median(rounds.map(([build]) => build))), `${rounded(ratio)}×`]);
  }
}

/** @param {readonly Role[]} roles */
function reportFromJson(roles) {
  const resolver = new RoleResolver(roles);
  const listings = {
    'A `listRoles` reply': roles.map(role => ({ ...role, expandedScopes: resolver.expand([`assume:${role.roleId}`]) })),
    'Ids and scopes alone': roles.map(({ roleId, scopes }) => ({ roleId, scopes })),
  };
  printHeader(`From a Buffer, against decoding, JSON.parse and building (target: ${FROM_JSON_TARGET}× or less):`, [
    'Listing',
    'Size',
    'fromJSON',
    "Its time over the others'",
  ]);
  for (const [name, listing] of Object.entries(listings)) {
    const bytes = Buffer.from(JSON.stringify(listing));
    const calls = [() => RoleResolver.fromJSON(bytes), () => new RoleResolver(JSON.parse(bytes.toString()))];
    const rounds = timeInTurn(calls.map(call => ({ call, pool: [[]] })));
    const ratio = median(rounds.map(([direct, parsed]) => direct / parsed));
    const time = duration(median(rounds.map(([direct]) => direct)));
    printRow([name, `${rounded(bytes.length / 1e6)} MB`, time, `${rounded(ratio)}×`]);
  }
}

/** @param {string} [file] */
function reportRoles(file) {
  const roles = rolesFrom(file);
  reportBuild(roles);
  reportFromJson(roles);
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
