'use strict';

// Where the options say that roles and clients come from.

/** @import { Options } from '../main.js' */
/** @import { Entry, Kind } from './listing.js' */

const { CommandError } = require('../error.js');
const { note } = require('../output/terminal.js');
const { Api } = require('../remote/api.js');
const { readListing } = require('./files.js');

/**
 * @typedef {object} Source
 * @property {(kind: Kind) => Promise<Map<string, Entry> | null>} list `null` if it does not list that kind
 * @property {(kind: Kind) => boolean} isPartial whether some are known to be left out
 * @property {boolean} hasLoneRole
 */

/** @typedef {Pick<Options, 'from' | 'root-url' | 'timeout'>} SourceOptions */

/**
 * The deployment to ask; `null` if there is none. Files take the place of one that only the environment names.
 * @param {SourceOptions} options
 */
function findApi({ from = [], 'root-url': given, timeout }) {
  const { TASKCLUSTER_ROOT_URL, TASKCLUSTER_PROXY_URL } = from.length === 0 ? process.env : /** @type {any} */ ({});
  const rootUrl = given ?? (TASKCLUSTER_ROOT_URL || TASKCLUSTER_PROXY_URL);
  return rootUrl ? new Api(rootUrl, timeout) : null;
}

/**
 * `null` if the options name none.
 * @param {SourceOptions} options
 * @returns {Promise<Source | null>}
 */
async function findSource(options) {
  const { from = [] } = options;
  const api = from.length === 0 ? findApi(options) : null;
  if (from.length === 0 && api === null) {
    return null;
  }
  const listing = await readListing(from);
  if (listing.roles !== null) {
    listing.changes.forEach(({ source }) => note(`${source} replaces what it manages in the other listings`));
  }
  /** @type {Partial<Record<Kind, ReturnType<Source['list']>>>} */
  const lists = {};
  const load = async (/** @type {Kind} */ kind) => {
    await api?.list(kind, listing);
    return listing.resolved(kind);
  };
  return {
    list: kind => (lists[kind] ??= load(kind)),
    isPartial: kind => api === null && listing[kind] === null,
    hasLoneRole: listing.roles?.size === 1 && !listing.hasRoleList,
  };
}

/** @param {SourceOptions} options */
async function requireSource(options) {
  const source = await findSource(options);
  if (source === null) {
    throw new CommandError('say where the roles are: --from PATH, --root-url URL, or TASKCLUSTER_ROOT_URL');
  }
  return source;
}

module.exports = { findApi, findSource, requireSource };
