'use strict';

// Opens the two deployments that `diff` compares, and lists what keeps the comparison from being whole.

/** @import { Omission } from '../answers/diff/verdict.js' */
/** @import { Kind, Listing } from '../input/listing.js' */
/** @import { Source } from './source.js' */

const { someOf } = require('../common/words.js');
const { ROLES_ONLY, clientsUnlisted, requireValidClient } = require('./clients.js');
const { resolverFor } = require('./index.js');

/**
 * NEW is laid over OLD, unless it lists them all, or both are single files. If OLD lists none, it has those of NEW.
 * @param {Kind} kind
 * @param {Source} source
 * @param {Listing} proposed
 */
async function pairOf(kind, source, proposed) {
  const old = await source.list(kind);
  const replacesOld = proposed[kind] !== null && (proposed.extentOf(kind) === 'whole' || old.extent === 'singles');
  const after = proposed.laidOver(kind, replacesOld ? null : old.entries) ?? new Map();
  // One file alone is plainly not a deployment.
  const isCompared = old.extent === 'whole' || (old.extent === 'singles' && Number(old.entries?.size) > 1);
  return { kind, before: old.entries ?? after, after, old, isCompared, mayBeEdited: proposed.touches(kind) };
}

/**
 * @param {Awaited<ReturnType<typeof pairOf>>} pair
 * @returns {Omission[]}
 */
function omissionsIn({ kind, after, old, isCompared, mayBeEdited }) {
  const names = after.size > 0 ? `, such as ${someOf([...after.keys()])},` : '';
  const advice = `Add them with --from or --root-url${kind === 'clients' ? ', or give --roles-only' : ''}`;
  if (isCompared) {
    const sentence = `the old listing has its ${kind} in single files, which may not be the whole deployment. A gain through ${kind} that neither side has is not seen, and what the new side lacks may count as deleted`;
    return old.extent === 'whole' ? [] : [{ cause: 'singleFiles', sentence }];
  }
  if (old.failure !== null) {
    const sentence = (mayBeEdited ? `edits to clients${names} cannot be seen: ` : '') + clientsUnlisted(old.failure);
    return [{ cause: mayBeEdited ? 'clientsRefused' : 'clientsUnedited', sentence }];
  }
  if (old.entries === null && after.size > 0) {
    const sentence = `the old listing has no ${kind}, so edits to those${names} cannot be seen. ${advice}`;
    return [{ cause: `${kind}Absent`, sentence }];
  }
  const problem = old.entries?.size ? `only some of the ${kind}, so the others` : `no ${kind}, so they`;
  const sentence = `the old listing has ${problem} are left out. ${advice}`;
  return [{ cause: kind === 'roles' || mayBeEdited ? `${kind}InPart` : 'clientsUnedited', sentence }];
}

/**
 * @param {Source} source the old side
 * @param {Listing} proposed the new side
 * @param {boolean} rolesOnly
 */
async function openSides(source, proposed, rolesOnly) {
  const roles = await pairOf('roles', source, proposed);
  const clients = rolesOnly ? null : await pairOf('clients', source, proposed);
  clients?.before.forEach(requireValidClient);
  clients?.after.forEach(requireValidClient);

  /** @type {Omission[]} */
  const ofClients = clients ? omissionsIn(clients) : [{ cause: 'rolesOnly', sentence: ROLES_ONLY }];
  const omissions = [...omissionsIn(roles), ...ofClients];
  [...source.skipped, ...proposed.skipped].forEach(sentence => omissions.push({ cause: 'skipped', sentence }));

  const sideOf = (/** @type {'before' | 'after'} */ when, /** @type {string} */ subject) => ({
    roles: roles[when],
    clients: clients?.[when] ?? new Map(),
    resolver: resolverFor(roles[when], subject),
  });
  return {
    before: sideOf('before', 'the old roles'),
    after: sideOf('after', 'the new roles'),
    omissions,
    compared: { roles: roles.old.entries !== null, clients: Boolean(clients?.isCompared) },
    /** Why there may be clients that neither side has; `null` if there are none, or they do not count. */
    unseenClients: !clients || clients.isCompared ? null : clients.old.failure === null ? 'not given' : 'refused',
  };
}

/** @typedef {Awaited<ReturnType<typeof openSides>>} Sides */

module.exports = { openSides };
