'use strict';

// Where the options say that roles and clients come from.

/** @import { Options } from '../main.js' */
/** @import { Entry, Kind } from './listing.js' */

const { Trouble, note } = require('../output.js');
const { readListing } = require('./files.js');
const { fetcher } = require('./http.js');

/**
 * @typedef {object} Source
 * @property {(kind: Kind) => Promise<Map<string, Entry> | null>} list `null` if it does not list that kind
 * @property {(kind: Kind) => boolean} isPartial whether some are known to be left out
 * @property {boolean} hasLoneRole
 */

/**
 * `null` if the options name none.
 * @param {Pick<Options, 'from' | 'root-url' | 'timeout'>} options
 * @returns {Promise<Source | null>}
 */
async function findSource({ from = [], 'root-url': rootUrl = process.env.TASKCLUSTER_ROOT_URL, timeout = '20' }) {
  if (from.length === 0 && !rootUrl) {
    return null;
  }
  const listing = await readListing(from);
  const fetchInto = from.length === 0 && rootUrl ? fetcher(rootUrl, timeout) : null;
  if (listing.roles !== null) {
    listing.changes.forEach(({ source }) => note(`${source} replaces what it manages in the other listings`));
  }
  /** @type {Partial<Record<Kind, ReturnType<Source['list']>>>} */
  const lists = {};
  const load = async (/** @type {Kind} */ kind) => {
    await fetchInto?.(kind, listing);
    return listing.resolved(kind);
  };
  return {
    list: kind => (lists[kind] ??= load(kind)),
    isPartial: kind => fetchInto === null && listing[kind] === null,
    hasLoneRole: listing.roles?.size === 1 && !listing.hasRoleList,
  };
}

/** @param {Parameters<typeof findSource>[0]} options */
async function requireSource(options) {
  const source = await findSource(options);
  if (source === null) {
    throw new Trouble('say where the roles are: --from PATH, --root-url URL, or TASKCLUSTER_ROOT_URL');
  }
  return source;
}

module.exports = { findSource, requireSource };
