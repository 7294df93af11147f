'use strict';

/** @import { RoleResolver } from '../../index.js' */
/** @import { Entry, Kind } from '../input/listing.js' */
/** @import { Command } from '../main.js' */

const { ScopeSet } = require('../../index.js');
const { marked, marksOf, requireValidClients, resolverFor } = require('../deployment.js');
const { readListing } = require('../input/files.js');
const { KINDS, NAMES, haveSameScopes } = require('../input/listing.js');
const { requireSource } = require('../input/source.js');
const { counted, note, print, printJson } = require('../output.js');

const SHOWN_HOLDERS = 6;

/** @typedef {{ kind: Kind, id: string, edit: string | null, marks: string[], gained: string[], lost: string[] }} Change */

/**
 * The entries of one kind before and after. A side that does not list the kind has the other side's.
 * @param {Kind} kind
 * @param {import('../input/source.js').Source} old
 * @param {import('../input/listing.js').Listing} proposed
 * @returns {Promise<Map<string, Entry>[]>}
 */
async function bothSides(kind, old, proposed) {
  const before = await old.list(kind);
  const after = proposed.resolved(kind, before);
  if (before === null && after?.size) {
    note(`the old listing has no ${kind}, so they are taken to have been as in the new one`);
  }
  return [before ?? after ?? new Map(), after ?? new Map()];
}

/**
 * @param {Kind} kind
 * @param {Map<string, Entry>[]} sides
 * @param {RoleResolver[]} resolvers
 * @returns {Change[]}
 */
function changesTo(kind, sides, resolvers) {
  const ids = [...new Set(sides.flatMap(side => [...side.keys()]))].sort();
  return ids.flatMap(id => {
    const [was, is] = sides.map(side => side.get(id));
    // Whoever assumes a deleted role still gets what starred roles grant for it.
    const [before, after] = [was, is].map((entry, side) =>
      resolvers[side].expand(kind === 'roles' ? [`assume:${id}`] : (entry?.scopes ?? [])),
    );
    if (before.length === after.length && before.every((scope, i) => scope === after[i])) {
      return [];
    }
    const edit = !was ? 'new' : !is ? 'deleted' : haveSameScopes(was, is) ? null : 'edited';
    const remarks = kind === 'roles' ? (id === 'anonymous' ? ['held by everyone'] : []) : is ? marksOf(is) : [];
    return [{ kind, id, edit, marks: edit ? [edit, ...remarks] : remarks, ...new ScopeSet(before).diff(after) }];
  });
}

/** @param {Change[]} changes */
function printGroups(changes) {
  /** @type {Map<string, Change[]>} */
  const groups = new Map();
  // Causes come before their effects.
  for (const change of changes.toSorted((a, b) => Number(!a.edit) - Number(!b.edit))) {
    const key = JSON.stringify([change.gained, change.lost]);
    (groups.get(key) ?? groups.set(key, []).get(key))?.push(change);
  }
  for (const group of groups.values()) {
    for (const kind of KINDS) {
      const holders = group.filter(change => change.kind === kind);
      const { noun } = NAMES[kind];
      holders.slice(0, SHOWN_HOLDERS).forEach(({ id, marks }) => print(`${noun} ${marked(id, marks)}`, 'bold'));
      if (holders.length > SHOWN_HOLDERS) {
        print(`and ${counted(holders.length - SHOWN_HOLDERS, `more ${noun}`)}, which --json lists`, 'bold');
      }
    }
    group[0].gained.forEach(scope => print(`  + ${scope}`, 'green'));
    group[0].lost.forEach(scope => print(`  - ${scope}`, 'red'));
    print();
  }
}

/** @type {Command} */
async function run(operands, options) {
  const proposed = await readListing(operands.slice(-1));
  const old = await requireSource({ ...options, from: [...(options.from ?? []), ...operands.slice(0, -1)] });
  const [roles, clients] = [await bothSides('roles', old, proposed), await bothSides('clients', old, proposed)];
  clients.forEach(requireValidClients);
  if (roles.every(side => side.size === 0)) {
    note('neither listing has roles, so nothing was expanded');
  }
  const resolvers = [resolverFor(roles[0], 'the old roles'), resolverFor(roles[1], 'the new roles')];
  const changes = { roles: changesTo('roles', roles, resolvers), clients: changesTo('clients', clients, resolvers) };
  const all = [...changes.roles, ...changes.clients];

  if (options.json) {
    printJson({
      roles: changes.roles.map(({ id, gained, lost }) => ({ roleId: id, gained, lost })),
      clients: changes.clients.map(({ id, gained, lost }) => ({ clientId: id, gained, lost })),
    });
  } else {
    printGroups(all);
    const count = `${counted(changes.roles.length, 'role')} and ${counted(changes.clients.length, 'client')}`;
    print(all.length > 0 ? `This changes ${count}.` : 'No role or client gains or loses anything.');
  }
  return all.length === 0;
}

module.exports = { run };
