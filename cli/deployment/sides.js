'use strict';

// Opens the two deployments that `diff` compares, and finds what keeps the comparison from being whole.

/** @import { Gap, Report } from '../common/report.js' */
/** @import { Entries, Kind, Listing } from '../input/listing.js' */
/** @import { Listed, Source } from './source.js' */

const { someOf } = require('../common/words.js');
const { ROLES_ONLY, clientsUnlisted, requireValidClient } = require('./clients.js');
const { resolverFor } = require('./index.js');

/**
 * @typedef {object} Pair the entries of one kind
 * @property {Entries} before
 * @property {Entries} after
 * @property {Listed} old
 * @property {boolean} isTouched whether the new side may edit any
 */

/**
 * A side that does not list the kind has the other side's.
 * @param {Kind} kind
 * @param {Source} source
 * @param {Listing} proposed
 * @param {boolean} isSupplied whether the old side supplies what the new one does not fully list
 * @returns {Promise<Pair>}
 */
async function pairOf(kind, source, proposed, isSupplied) {
  const old = await source.list(kind);
  const keepsOld = proposed[kind] === null || (isSupplied && proposed.isPartial(kind));
  const after = proposed.over(kind, keepsOld ? old.entries : null) ?? new Map();
  return { before: old.entries ?? after, after, old, isTouched: proposed.touches(kind) };
}

/**
 * @param {Kind} kind
 * @param {Pair} pair
 * @param {boolean} isGate
 * @returns {Gap | null}
 */
function gapIn(kind, { after, old, isTouched }, isGate) {
  if (old.failure !== null) {
    const names = after.size > 0 ? `, such as ${someOf([...after.keys()])},` : '';
    const edits = isTouched ? `edits to clients${names} cannot be seen: ` : '';
    return { sentence: edits + clientsUnlisted(old.failure), overturns: isTouched ? 'any' : 'none' };
  }
  if (old.isComplete) {
    return null;
  }
  // Clients that no one edits change only with their roles.
  const matters = kind === 'roles' || isTouched;
  const advice = `Add them with --from or --root-url${kind === 'clients' ? ', or give --roles-only' : ''}`;
  if (old.entries === null && after.size > 0) {
    const sentence = `the old listing has no ${kind}, so edits to those, such as ${someOf([...after.keys()])}, cannot be seen. ${advice}`;
    return { sentence, overturns: isGate ? 'any' : 'yes' };
  }
  const problem = old.entries?.size
    ? `the old listing has only some of the ${kind}, so the others are left out`
    : `the old listing has no ${kind}, so they are left out`;
  return { sentence: `${problem}. ${advice}`, overturns: isGate && matters ? 'any' : 'none' };
}

/**
 * @param {Source} source the old side
 * @param {Listing} proposed the new side
 * @param {{ rolesOnly: boolean, isGate: boolean, isSupplied: boolean }} comparison
 * @param {Report} report
 */
async function openSides(source, proposed, { rolesOnly, isGate, isSupplied }, report) {
  const roles = await pairOf('roles', source, proposed, isSupplied);
  const clients = rolesOnly ? null : await pairOf('clients', source, proposed, isSupplied);
  clients?.before.forEach(requireValidClient);
  clients?.after.forEach(requireValidClient);

  /** @type {(Gap | null)[]} */
  const gaps = [
    gapIn('roles', roles, isGate),
    clients === null ? { sentence: ROLES_ONLY, overturns: 'none' } : gapIn('clients', clients, isGate),
  ];
  gaps.forEach(gap => gap && report.leaveOut(gap.sentence, gap.overturns));
  [...source.skipped, ...proposed.skipped].forEach(sentence => report.leaveOut(sentence, isGate ? 'any' : 'none'));

  const sideOf = (/** @type {'before' | 'after'} */ when, /** @type {string} */ subject) => ({
    roles: roles[when],
    clients: clients?.[when] ?? new Map(),
    resolver: resolverFor(roles[when], subject),
  });
  return {
    sides: { before: sideOf('before', 'the old roles'), after: sideOf('after', 'the new roles') },
    compared: { roles: roles.old.entries !== null, clients: Boolean(clients?.old.isComplete) },
    clientFailure: clients?.old.failure ?? null,
  };
}

module.exports = { openSides };
