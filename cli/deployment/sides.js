'use strict';

// Opens the two deployments that `diff` compares, and says what keeps the comparison from being whole.
//
// A gate answers only if it read all that it asks about, and otherwise exits with 2. `strangers` asks about the roles,
// and every other gate about the clients too. Without a gate, most gaps leave the exit code as it is.

/** @import { Gap, Report } from '../common/report.js' */
/** @import { Kind, Listing } from '../input/listing.js' */
/** @import { Settings } from '../options/settings.js' */
/** @import { Source } from './source.js' */

const { distinct } = require('../common/collections.js');
const { quoted, someOf } = require('../common/messages.js');
const { readBindings } = require('../input/bindings.js');
const { ROLES_ONLY, clientsUnlisted, requireValidClient } = require('./clients.js');
const { aboutReplacements, checkTrust, resolverFor } = require('./index.js');

/**
 * The roles, or the clients, of both sides. The new side is the old one with the proposed entries put in. Those stand
 * alone if they are a complete listing, or if the old side is single files too. Where the old side lists none, no edit
 * can be seen, so it is taken to be the same as the new.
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
 * @param {Kind | null} hidden whose changes may be unseen. A role's are its clients' too
 * @param {Settings['flags']} flags
 * @param {Gap['overturns']} [withoutGate]
 * @returns {Gap['overturns']}
 */
function doubtAbout(hidden, { 'fail-on': failOn }, withoutGate = 'none') {
  const isAskedAbout = hidden === 'roles' || (hidden === 'clients' && failOn !== 'strangers');
  return failOn === undefined ? withoutGate : isAskedAbout ? 'any' : 'none';
}

/**
 * @param {Awaited<ReturnType<typeof pairOf>>} pair
 * @param {Settings['flags']} flags
 * @param {Report} report
 */
function reportGaps({ kind, after, old, isCompared, mayBeEdited }, flags, report) {
  const names = after.size > 0 ? `, such as ${someOf([...after.keys()])},` : '';
  const advice = `Add them with --from or --root-url${kind === 'clients' ? ', or give --roles-only' : ''}`;
  // A client that the new side leaves alone changes only through its roles, and those changes are seen.
  const hidden = kind === 'roles' || mayBeEdited ? kind : null;
  if (isCompared) {
    const sentence = `the old listing has its ${kind} in single files, which may not be the whole deployment. A gain through ${kind} that neither side has is not seen, and what the new side lacks may count as deleted`;
    // A gate takes single files as they stand, except with --accepted.
    report.leaveOut(old.extent === 'whole' ? null : sentence, doubtAbout(flags.accepted ? kind : null, flags));
  } else if (old.failure !== null) {
    const sentence = (mayBeEdited ? `edits to clients${names} cannot be seen: ` : '') + clientsUnlisted(old.failure);
    report.leaveOut(sentence, doubtAbout(hidden, flags, mayBeEdited ? 'any' : 'none'));
  } else if (old.entries?.size) {
    const sentence = `the old listing has only some of the ${kind}, so the others are left out. ${advice}`;
    report.leaveOut(sentence, doubtAbout(hidden, flags));
  } else if (after.size === 0) {
    report.leaveOut(`neither listing has ${kind}${hidden === null ? '' : `. ${advice}`}`, doubtAbout(hidden, flags));
  } else {
    const sentence = `the old listing has no ${kind}, so edits to those${names} cannot be seen. ${advice}`;
    report.leaveOut(sentence, doubtAbout(hidden, flags, old.entries === null ? 'yes' : 'none'));
  }
}

/**
 * The hooks that fire for pull requests, on each side. What one side does not tell is taken from the other.
 * @param {Source} source
 * @param {Listing} proposed
 */
async function findBoundHooks(source, proposed) {
  const [old, changed] = [source.listing, proposed].map(listing => readBindings(listing, source.report));
  /** @type {Record<'before' | 'after', string[]>} */
  const bound = { before: [], after: [] };
  for (const id of distinct([...old.bound, ...changed.bound])) {
    const [was, is] = [old.isBound(id) ?? (await source.api?.isHookBound(id)), changed.isBound(id)];
    if (was === undefined || is === undefined) {
      const side = was === undefined ? 'old' : 'new';
      source.report.leaveOut(
        `the hook ${quoted(id)} is bound to pull requests. Its bindings on the ${side} side are unknown, so they are taken as unchanged. Check that by hand`,
      );
    }
    bound.before.push(...((was ?? is) ? [id] : []));
    bound.after.push(...((is ?? was) ? [id] : []));
  }
  return bound;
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
  const bound = await findBoundHooks(source, proposed);
  const sideOf = (/** @type {'before' | 'after'} */ when, /** @type {string} */ subject) => ({
    ...(when === 'before' ? oldTrust : trust),
    roles: roles[when],
    clients: clients?.[when] ?? new Map(),
    resolver: resolverFor(roles[when], subject),
    boundHooks: bound[when],
  });
  const [before, after] = [sideOf('before', 'the old roles'), sideOf('after', 'the new roles')];
  checkTrust(trust, distinct([...roles.before.keys(), ...roles.after.keys()]), report);

  for (const pair of clients ? [roles, clients] : [roles]) {
    reportGaps(pair, flags, report);
    report.leaveOut(aboutReplacements([...pair.after.values()]), doubtAbout(pair.kind, flags));
  }
  report.leaveOut(rolesOnly ? ROLES_ONLY : null);
  // Where one part of a listing is damaged, the roles may be too.
  for (const [sentence, kind] of [...source.listing.skipped, ...proposed.skipped]) {
    report.leaveOut(sentence, doubtAbout(rolesOnly && kind === 'clients' ? null : 'roles', flags));
  }
  return {
    before,
    after,
    compared: { roles: roles.old.entries !== null, clients: Boolean(clients?.isCompared) },
    /** Why there may be clients that neither side has; `null` if there are none, or they do not count. */
    unseenClients: !clients || clients.isCompared ? null : clients.old.failure === null ? 'not given' : 'refused',
  };
}

/** @typedef {Awaited<ReturnType<typeof openSides>>} Sides */

module.exports = { openSides };
