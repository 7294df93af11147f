'use strict';

// Where roles and clients come from: files, and a deployment for what those do not fully list.

/** @import { Entries, Extent, Listing } from '../input/listing.js' */
/** @import { SourceSettings } from '../options/settings.js' */

const { remembered } = require('../common/collections.js');
const { CommandError, messageOf, quoted, sourceName } = require('../common/messages.js');
const { readListing } = require('../input/files.js');
const { Api } = require('../remote/api.js');
const { requireValidClient } = require('./clients.js');
const { hookReader } = require('./hooks.js');

/** @typedef {'roles' | 'clients'} Kind */

const NO_SOURCE = 'say where the roles are: --from PATH, --root-url URL, or TASKCLUSTER_ROOT_URL';

/**
 * @param {Listing} listing
 * @param {Api | null} api
 */
function sourceOf(listing, api) {
  const { report } = listing;
  const list = remembered(load);
  /** A log may ask for many clients, and checking the whole list once is enough. */
  let hasCheckedClients = false;

  /** @param {Kind} kind */
  function apiFor(kind) {
    if (api === null || listing.extentOf(kind) !== 'whole') {
      return api;
    }
    report.note(`the files are taken to have all the ${kind}, so none come from ${api.rootUrl}`);
    return null;
  }

  /**
   * A failure to fetch the roles is thrown. Without the clients, most questions still have part of an answer.
   * @param {Kind} kind
   * @returns {Promise<{ entries: Entries | null, extent: Extent, failure: string | null }>}
   */
  async function load(kind) {
    let fetched = null;
    let failure = null;
    try {
      fetched = (await apiFor(kind)?.list(kind)) ?? null;
    } catch (error) {
      if (kind === 'roles') {
        throw error;
      }
      failure = messageOf(error);
    }
    const extent = fetched !== null ? 'whole' : failure !== null ? 'part' : listing.extentOf(kind);
    return { entries: listing.laidOver(kind, fetched), extent, failure };
  }

  /**
   * One client, which a deployment may give although it does not list them. `undefined` if there is none.
   * @param {string} id
   */
  async function client(id) {
    const reply = await apiFor('clients')?.client(id);
    if (reply?.clients) {
      const clients = listing.laidOver('clients', reply.clients);
      clients?.forEach(requireValidClient);
      return clients?.get(id);
    }
    const { entries, failure } = await list('clients');
    if (reply && failure !== null && !reply.isAbsent) {
      throw new CommandError(`${api?.rootUrl} did not give the client ${quoted(id)} (status ${reply.status})`);
    }
    if (!hasCheckedClients) {
      entries?.forEach(requireValidClient);
      hasCheckedClients = true;
    }
    return entries?.get(id);
  }
  return { listing, report, list, client, hooks: hookReader(listing, api) };
}

/** @typedef {ReturnType<typeof sourceOf>} Source */

/**
 * The deployment to ask; `null` if there is none. With files, only --root-url counts, and the environment is ignored.
 * @param {SourceSettings} settings
 */
function findApi(settings) {
  const { files, rootUrl, defaultUrl } = settings;
  const url = rootUrl ?? (files.length === 0 ? defaultUrl : null);
  return url === null ? null : new Api(url, settings);
}

/** @param {SourceSettings} settings */
const hasSource = ({ files, rootUrl, defaultUrl }) => files.length > 0 || (rootUrl ?? defaultUrl) !== null;

/** @param {SourceSettings} settings */
async function requireSource(settings) {
  if (!hasSource(settings)) {
    throw new CommandError(NO_SOURCE);
  }
  const { files, report } = settings;
  const api = findApi(settings);
  const listing = await readListing(files, report);
  for (const { source } of listing.roles === null ? [] : listing.changes) {
    report.note(`${sourceName(source)} replaces what it manages in the other listings`);
  }
  return sourceOf(listing, api);
}

module.exports = { NO_SOURCE, findApi, hasSource, requireSource };
