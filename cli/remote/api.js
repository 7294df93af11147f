'use strict';

// What the command asks of a deployment's services.

/** @import { Report } from '../common/report.js' */

const { validScope } = require('../../index.js');
const { CommandError, Unavailable } = require('../common/messages.js');
const { decode, readChunks } = require('../input/disk.js');
const { opensJson } = require('../input/formats.js');
const { endOfValue } = require('../input/json.js');
const { Listing } = require('../input/listing.js');
const { get, isWeb } = require('./request.js');

const ROUTES = {
  roles: { route: 'roles2', method: 'listRoles' },
  clients: { route: 'clients', method: 'listClients' },
};

/** Far more than a deployment has. Without a limit, one that kept sending tokens would be asked for ever. */
const MOST_PAGES = 1000;
const CUT_SHORT = 'the reply was cut short';

/**
 * It throws a plain error for a reply that ends too soon, so that the request is tried again.
 * @param {Response} response
 */
async function readReply(response) {
  const { status } = response;
  const chunks = await readChunks(response.body, 'a reply').catch(error => {
    throw error.name === 'TimeoutError' || error instanceof CommandError ? error : new Error(CUT_SHORT);
  });
  const text = decode(Buffer.concat(chunks), 'a reply');
  try {
    return { status, body: status === 200 ? JSON.parse(text) : null };
  } catch {
    if (opensJson(text) && endOfValue(text, 0) < 0) {
      throw new Error(CUT_SHORT);
    }
    return { status, body: null };
  }
}

class Api {
  /**
   * @param {string} rootUrl
   * @param {{ seconds: number, report: Report }} settings the seconds are for each request
   */
  constructor(rootUrl, { seconds, report }) {
    const root = URL.canParse(rootUrl) ? new URL(rootUrl) : null;
    if (!root || !isWeb(root) || root.username || root.password) {
      throw new CommandError('the root URL must start with https:// or http://, and hold no credentials');
    }
    this.rootUrl = [root.origin, ...root.pathname.split('/').filter(Boolean)].join('/');
    this.seconds = seconds;
    this.report = report;
  }

  /**
   * Every page of one kind.
   * @param {'roles' | 'clients'} kind
   */
  async list(kind) {
    const { route, method } = ROUTES[kind];
    const address = `${this.rootUrl}/api/auth/v1/${route}/`;
    const listing = new Listing(this.report);
    const tokens = new Set();
    // Without a limit the roles come whole; with one, they would come in pages.
    for (const url = new URL(address); ;) {
      const { status, body: page } = await get(url, this.seconds, readReply);
      if (status === 401 || status === 403) {
        throw new Unavailable(
          `${address} does not let everyone list ${kind} (status ${status}). Sign in, save a listing, and pass it with --from:\n` +
            `  taskcluster api auth ${method} > ${kind}.json`,
        );
      }
      if (!Array.isArray(page?.[kind])) {
        throw new Unavailable(
          `${address} gave no list of ${kind} (status ${status}). Is that the deployment's root URL?`,
        );
      }
      listing.add({ [kind]: page[kind] }, address);
      if (!page.continuationToken) {
        return listing[kind];
      }
      if (tokens.has(String(page.continuationToken))) {
        throw new Unavailable(`${address} gave the same continuationToken twice`);
      }
      tokens.add(String(page.continuationToken));
      if (tokens.size === MOST_PAGES) {
        throw new Unavailable(`${address} still had more ${kind} after ${MOST_PAGES} pages, which is the limit`);
      }
      url.searchParams.set('continuationToken', page.continuationToken);
    }
  }

  /**
   * `clients` has just that one, or is `null` if the deployment did not give it.
   * @param {string} id
   */
  async client(id) {
    // A Buffer replaces a lone surrogate, which cannot be encoded.
    const address = `${this.rootUrl}/api/auth/v1/clients/${encodeURIComponent(Buffer.from(id).toString())}`;
    const { status, body } = await get(new URL(address), this.seconds, readReply);
    const listing = new Listing(this.report);
    if (body?.clientId === id) {
      listing.add(body, address);
    }
    return { status, isAbsent: status === 404, clients: listing.clients };
  }

  /**
   * @param {string} path under the hooks service's list
   * @param {'groups' | 'hooks'} key
   * @returns {Promise<any[]>}
   */
  async #hookList(path, key) {
    const address = `${this.rootUrl}/api/hooks/v1/hooks${path}`;
    const { status, body } = await get(new URL(address), this.seconds, readReply);
    // The service has no empty groups.
    const list = status === 404 && key === 'hooks' ? [] : body?.[key];
    if (!Array.isArray(list)) {
      throw new Unavailable(`${address} gave no list of ${key} (status ${status})`);
    }
    return list;
  }

  async hookGroups() {
    return (await this.#hookList('', 'groups')).filter(validScope);
  }

  /** @param {string} group */
  async hooks(group) {
    const listing = new Listing(this.report);
    listing.add({ hooks: await this.#hookList(`/${encodeURIComponent(group)}`, 'hooks') }, this.rootUrl);
    if (listing.unreadHooks.length > 0) {
      throw new Unavailable(listing.unreadHooks[0]);
    }
    return listing.hooks;
  }

  /**
   * @param {string} taskId
   * @param {string} [rest] of the path
   */
  taskUrl(taskId, rest = '') {
    return new URL(`${this.rootUrl}/api/queue/v1/task/${taskId}${rest}`);
  }

  /**
   * The status, and with 200 the task's definition, or whatever else the rest of the path names.
   * @param {string} taskId
   * @param {string} [rest]
   */
  task(taskId, rest) {
    return get(this.taskUrl(taskId, rest), this.seconds, readReply);
  }
}

module.exports = { Api };
