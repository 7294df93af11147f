'use strict';

// The roles and clients that the benchmark runs on.

/** @import { Role } from '../index' */

const fs = require('node:fs');
const { throughJson } = require('./measure');
const { Random, SetMaker, makeScope } = require('./scopes');

/** @param {string} file */
function readRoles(file) {
  /** @type {(Role & { expandedScopes: string[] })[]} */
  const roles = JSON.parse(new TextDecoder().decode(fs.readFileSync(file)));
  if (!Array.isArray(roles) || !roles.every(role => Array.isArray(role?.expandedScopes))) {
    throw new Error(`${file} is not an array of roles with expandedScopes`);
  }
  return roles;
}

/**
 * As many roles as a production deployment has: a few large ones, which the many small ones assume.
 * @returns {Role[]}
 */
function makeRoles() {
  const random = new Random(7);
  /** @type {Role[]} */
  const roles = [];
  for (let i = 0; i < 597; i++) {
    const starred = random.below(100) < 30;
    const scopes = Array.from({ length: i < 40 ? 10 + random.below(30) : random.below(4) }, () =>
      makeScope(random).replace('assume:', 'hooks:'),
    );
    if (starred) {
      scopes.push(`queue:route:index.project-${i}.<..>.*`);
    }
    for (let links = i > 0 ? random.below(4) : 0; links > 0; links--) {
      const { roleId } = roles[random.below(Math.min(i, 60))];
      scopes.push(`assume:${roleId.replace('*', starred ? '<..>' : 'main')}`);
    }
    const ids = [`project:area-${i}:member`, `hook-id:area-${i}/nightly`, `repo:github.com/org/area-${i}:pull-request`];
    const roleId = ids[i < 60 ? 0 : i % ids.length];
    roles.push({ roleId: starred ? roleId.replace(/[^:/]*$/, '*') : roleId, scopes });
  }
  return throughJson(roles);
}

/**
 * The scopes of clients and users. The median small client has two, a large one has 945 of its own, and
 * a third of a user's 300 are `assume:` wildcards.
 * @param {readonly Role[]} roles
 * @param {string[][]} expansions the scopes that these roles come to
 */
function makeClients(roles, expansions) {
  const random = new Random(11);
  const maker = new SetMaker(random, expansions);
  const ownScope = () =>
    random.below(3) === 0
      ? `assume:${random.pick(roles).roleId.replace('*', 'client')}`
      : maker.heldBy(maker.population);
  const wildcard = () => `assume:${random.pick(roles).roleId.replace(/[^:/]*$/, '')}*`;
  return throughJson({
    large: Array.from({ length: 10 }, () => maker.set(945)),
    small: Array.from({ length: 351 }, () => Array.from({ length: random.pick([1, 1, 2, 2, 3, 8]) }, ownScope)),
    users: Array.from({ length: 16 }, () => [...maker.set(200), ...Array.from({ length: 100 }, wildcard)].sort()),
  });
}

/** What says which kind an id is: `repo:github.com/`, `hook-id:`, or nothing for `anonymous`. */
const KIND_OF_ID = /^(?:repo:[^/*]*\/|[^:*]*:|)/;

/**
 * The roles, and nine renamed copies. A repository, a hook or a scope stays one of its kind, so there are ten times
 * the strangers too, and a wildcard such as `assume:repo:*` in the first roles takes in the copies.
 * @param {readonly Role[]} roles
 * @param {{ sharesScopes?: boolean }} [options] whether only ids are renamed, so that ten times the roles list each scope
 * @returns {Role[]}
 */
function tenTimes(roles, { sharesScopes = false } = {}) {
  const copies = Array.from({ length: 9 }, (_, n) => {
    const renamedId = (/** @type {string} */ id) => id.replace(KIND_OF_ID, `$&copy${n}-`);
    const renamed = (/** @type {string} */ scope) =>
      scope.startsWith('assume:')
        ? `assume:${renamedId(scope.slice('assume:'.length))}`
        : scope.replace(/[^:]*$/, sharesScopes ? '$&' : `copy${n}-$&`);
    return roles.map(({ roleId, scopes }) => ({ roleId: renamedId(roleId), scopes: scopes.map(renamed) }));
  });
  return throughJson([...roles.map(({ roleId, scopes }) => ({ roleId, scopes })), ...copies.flat()]);
}

/** @param {string} [file] */
const rolesFrom = file => (file ? readRoles(file) : makeRoles());

module.exports = { makeClients, readRoles, rolesFrom, tenTimes };
