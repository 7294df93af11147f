'use strict';

// Where roles and clients come from: files, and a deployment for what those do not fully list.

/** @import { Report } from '../common/report.js' */
/** @import { Entries, Entry, Extent, Kind, Listing } from '../input/listing.js' */
/** @import { SourceSettings } from '../options/settings.js' */

const { CommandError, messageOf, quoted, sourceName } = require('../common/messages.js');
const { readBindings } = require('../input/bindings.js');
const { readListing } = require('../input/files.js');
const { Api } = require('../remote/api.js');
const { requireValidClient } = require('./clients.js');

const NO_SOURCE = 'say where the roles are: --from PATH, --root-url URL, or TASKCLUSTER_ROOT_URL';

/**
 * @typedef {object} Listed
 * @property {Entries | null} entries `null` if nothing lists the kind
 * @property {Extent} extent
 * @property {string | null} failure why the deployment did not list them
 */

class Source {
  #listing;
  #report;
  /** @type {Partial<Record<Kind, Promise<Listed>>>} */
  #lists = {};
  /** A log may ask for many clients, and checking the whole list once is enough. */
  #hasCheckedClients = false;

  /**
   * @param {Listing} listing
   * @param {Api | null} api
   * @param {Report} report
   */
  constructor(listing, api, report) {
    this.#listing = listing;
    this.api = api;
    this.#report = report;
  }

  get files() {
    return this.#listing.files;
  }

  get skipped() {
    return this.#listing.skipped;
  }

  /** Of the hooks in the files. A deployment is not asked, since it would send every hook whole. */
  get bindings() {
    return readBindings(this.#listing, this.#report);
  }

  /** The clients that can be had without asking the deployment. */
  get clientsInFiles() {
    return [...(this.#listing.laidOver('clients', null)?.values() ?? [])];
  }

  /**
   * A failure to fetch the roles is thrown. Without the clients, most questions still have part of an answer.
   * @param {Kind} kind
   */
  list(kind) {
    return (this.#lists[kind] ??= this.#load(kind));
  }

  /**
   * One client, which a deployment may give although it does not list them. `undefined` if there is none.
   * @param {string} id
   * @returns {Promise<Entry | undefined>}
   */
  async client(id) {
    const api = this.#apiFor('clients');
    const reply = await api?.client(id);
    if (reply?.clients) {
      const clients = this.#laidOver('clients', reply.clients);
      clients?.forEach(requireValidClient);
      return clients?.get(id);
    }
    const { entries, failure } = await this.list('clients');
    if (reply && failure !== null && !reply.isAbsent) {
      throw new CommandError(`${api?.rootUrl} did not give the client ${quoted(id)} (status ${reply.status})`);
    }
    if (!this.#hasCheckedClients) {
      entries?.forEach(requireValidClient);
      this.#hasCheckedClients = true;
    }
    return entries?.get(id);
  }

  /** @param {Kind} kind */
  #apiFor(kind) {
    if (this.api === null || this.#listing.extentOf(kind) !== 'whole') {
      return this.api;
    }
    this.#report.note(`the files are taken to have all the ${kind}, so none come from ${this.api.rootUrl}`);
    return null;
  }

  /**
   * @param {Kind} kind
   * @param {Entries | null} fetched
   */
  #laidOver(kind, fetched) {
    const entries = this.#listing.laidOver(kind, fetched);
    this.skipped.forEach((_, sentence) => this.#report.leaveOut(sentence));
    return entries;
  }

  /**
   * @param {Kind} kind
   * @returns {Promise<Listed>}
   */
  async #load(kind) {
    let fetched = null;
    let failure = null;
    try {
      fetched = (await this.#apiFor(kind)?.list(kind)) ?? null;
    } catch (error) {
      if (kind === 'roles') {
        throw error;
      }
      failure = messageOf(error);
    }
    const extent = fetched !== null ? 'whole' : failure !== null ? 'part' : this.#listing.extentOf(kind);
    return { entries: this.#laidOver(kind, fetched), extent, failure };
  }
}

/**
 * The deployment to ask; `null` if there is none. With files, only --root-url counts, and the environment is ignored.
 * @param {SourceSettings} settings
 */
function findApi({ files, rootUrl, defaultUrl, seconds }) {
  const url = rootUrl ?? (files.length === 0 ? defaultUrl : null);
  return url === null ? null : new Api(url, seconds);
}

/**
 * `null` if the settings name none.
 * @param {SourceSettings} settings
 * @param {Report} report
 */
async function findSource(settings, report) {
  const api = findApi(settings);
  if (settings.files.length === 0 && api === null) {
    return null;
  }
  const listing = await readListing(settings.files, report);
  if (listing.roles !== null) {
    listing.changes.forEach(({ source }) =>
      report.note(`${sourceName(source)} replaces what it manages in the other listings`),
    );
  }
  return new Source(listing, api, report);
}

/**
 * @param {SourceSettings} settings
 * @param {Report} report
 */
async function requireSource(settings, report) {
  const source = await findSource(settings, report);
  if (source === null) {
    throw new CommandError(NO_SOURCE);
  }
  return source;
}

module.exports = { NO_SOURCE, Source, findApi, findSource, requireSource };
