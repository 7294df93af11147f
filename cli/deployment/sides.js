'use strict';

// Opens the two deployments that `diff` compares, and says what keeps the comparison from being whole.

/** @import { Listing } from '../input/listing.js' */
/** @import { Settings } from '../options/settings.js' */
/** @import { Source } from './source.js' */

const { distinct } = require('../common/collections.js');
const { someOf } = require('../common/messages.js');
const { aboutClients, requireValidClient } = require('./clients.js');
const { hookReader } = require('./hooks.js');
const { SOME_ROLES, aboutReplacements, checkTrust, resolverFor } = require('./index.js');

const NO_OLD_POLICIES =
  'without --old-policies, a repository that the change opens is not seen. If the policies are unchanged, give the same file';

/**
 * The roles, or the clients, of both sides. The new side is the old one with the proposed entries put in. Those stand
 * alone if they are a complete listing, or if the old side is single files too. Where the old side lists none, no edit
 * can be seen, so it is taken to be the same as the new.
 * @param {'roles' | 'clients'} kind
 * @param {Source} source
 * @param {Listing} proposed
 */
async function pairOf(kind, source, proposed) {
  const old = await source.list(kind);
  const replacesOld = proposed[kind] !== null && (proposed.extentOf(kind) === 'whole' || old.extent === 'singles');
  const after = proposed.laidOver(kind, replacesOld ? null : old.entries) ?? new Map();
  source.report.leaveOut(aboutReplacements([...after.values()]), kind);
  return { before: old.entries ?? after, after, old };
}

/**
 * @param {Source} source the old side
 * @param {Listing} proposed the new side
 * @param {Settings} settings
 */
async function openSides(source, proposed, { source: { rolesOnly }, trust, oldTrust, flags, report }) {
  const roles = await pairOf('roles', source, proposed);
  const clients = rolesOnly ? null : await pairOf('clients', source, proposed);
  clients?.before.forEach(requireValidClient);
  clients?.after.forEach(requireValidClient);
  const isHooksFolderGone = proposed.hookFolders.includes(null);
  const sideOf = (/** @type {'before' | 'after'} */ when, /** @type {string} */ subject) => ({
    ...(when === 'before' ? oldTrust : trust),
    roles: roles[when],
    clients: clients?.[when] ?? new Map(),
    resolver: resolverFor(roles[when], subject),
    hooks: when === 'before' ? source.hooks : hookReader(proposed, null),
  });
  const [before, after] = [sideOf('before', 'the old roles'), sideOf('after', 'the new roles')];
  checkTrust(trust, distinct([...roles.before.keys(), ...roles.after.keys()]), report);

  report.leaveOut(roles.old.extent === 'whole' ? null : `on the old side, ${SOME_ROLES}`, 'roles');
  report.leaveOut(flags.policies !== undefined && flags['old-policies'] === undefined ? NO_OLD_POLICIES : null, 'gate');
  const unseenClients = clients && aboutClients(clients.old);
  // A client that the new side leaves alone changes only through its roles, and those changes are seen.
  if (unseenClients !== null && proposed.touches('clients')) {
    const names = clients?.after.size ? `, such as ${someOf([...clients.after.keys()])},` : '';
    report.leaveOut(`edits to clients${names} cannot be seen. On the old side, ${unseenClients}`, 'clients');
  }
  return {
    before,
    after,
    isHooksFolderGone,
    compared: { roles: roles.old.entries !== null, clients: clients !== null && unseenClients === null },
    /** Why there may be clients that neither side has; `null` if there are none, or they do not count. */
    unseenClients: unseenClients === null ? null : clients?.old.failure ? 'refused' : 'not given',
  };
}

/** @typedef {Awaited<ReturnType<typeof openSides>>} Sides */

module.exports = { openSides };
