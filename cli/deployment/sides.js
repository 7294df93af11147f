'use strict';

// Opens the two deployments that `diff` compares, and lists what keeps the comparison from being whole.

/** @import { Omission } from '../answers/diff/verdict.js' */
/** @import { Kind, Listing } from '../input/listing.js' */
/** @import { Policies } from '../input/policies.js' */
/** @import { Source } from './source.js' */

const { someOf } = require('../common/messages.js');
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
  // A client that the new side leaves alone changes only through its roles, and those changes are seen.
  const hides = kind === 'roles' || mayBeEdited ? kind : null;
  if (isCompared) {
    const sentence = `the old listing has its ${kind} in single files, which may not be the whole deployment. A gain through ${kind} that neither side has is not seen, and what the new side lacks may count as deleted`;
    return old.extent === 'whole' ? [] : [{ sentence, hides: kind, cause: 'singleFiles' }];
  }
  if (old.failure !== null) {
    const sentence = (mayBeEdited ? `edits to clients${names} cannot be seen: ` : '') + clientsUnlisted(old.failure);
    return [{ sentence, hides, cause: mayBeEdited ? 'clientsRefused' : undefined }];
  }
  if (old.entries?.size) {
    return [{ sentence: `the old listing has only some of the ${kind}, so the others are left out. ${advice}`, hides }];
  }
  if (after.size === 0) {
    return [{ sentence: `neither listing has ${kind}${hides === null ? '' : `. ${advice}`}`, hides }];
  }
  const sentence = `the old listing has no ${kind}, so edits to those${names} cannot be seen. ${advice}`;
  return [{ sentence, hides, cause: old.entries === null ? 'absentFromOld' : undefined }];
}

/**
 * @param {Source} source the old side
 * @param {Listing} proposed the new side
 * @param {{ rolesOnly: boolean, oldPolicies: Policies, policies: Policies }} settings
 */
async function openSides(source, proposed, { rolesOnly, oldPolicies, policies }) {
  const roles = await pairOf('roles', source, proposed);
  const clients = rolesOnly ? null : await pairOf('clients', source, proposed);
  clients?.before.forEach(requireValidClient);
  clients?.after.forEach(requireValidClient);

  /** @type {Omission[]} */
  const ofClients = clients ? omissionsIn(clients) : [{ sentence: ROLES_ONLY, hides: null }];
  const omissions = [...omissionsIn(roles), ...ofClients];
  // Where one part of a listing is damaged, the roles may be too.
  for (const [sentence, kind] of [...source.skipped, ...proposed.skipped]) {
    omissions.push({ sentence, hides: rolesOnly && kind === 'clients' ? null : 'roles' });
  }

  const sideOf = (/** @type {'before' | 'after'} */ when, /** @type {string} */ subject) => ({
    roles: roles[when],
    clients: clients?.[when] ?? new Map(),
    resolver: resolverFor(roles[when], subject),
    policies: when === 'before' ? oldPolicies : policies,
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
