'use strict';

// What the command asks of a deployment's services.

/** @import { Kind } from '../input/listing.js' */

const { CommandError } = require('../common/messages.js');
const { hookIn } = require('../input/bindings.js');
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
  const text = await response.text().catch(error => {
    throw error.name === 'TimeoutError' ? error : new Error(CUT_SHORT);
  });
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
   * @param {number} seconds for each request
   */
  constructor(rootUrl, seconds) {
    const root = URL.canParse(rootUrl) ? new URL(rootUrl) : null;
    if (!root || !isWeb(root) || root.username || root.password) {
      throw new CommandError('the root URL must start with https:// or http://, and hold no credentials');
    }
    this.rootUrl = [root.origin, ...root.pathname.split('/').filter(Boolean)].join('/');
    this.seconds = seconds;
  }

  /**
   * Every page of one kind.
   * @param {Kind} kind
   */
  async list(kind) {
    const { route, method } = ROUTES[kind];
    const address = `${this.rootUrl}/api/auth/v1/${route}/`;
    const listing = new Listing();
    const tokens = new Set();
    // Without a limit the roles come whole; with one, they would come in pages.
    for (const url = new URL(address); ;) {
      const { status, body: page } = await get(url, this.seconds, readReply);
      if (status === 401 || status === 403) {
        throw new CommandError(
          `${address} does not let everyone list ${kind} (status ${status}). Sign in, save a listing, and pass it with --from:\n` +
            `  taskcluster api auth ${method} > ${kind}.json`,
        );
      }
      if (!Array.isArray(page?.[kind])) {
        throw new CommandError(
          `${address} gave no list of ${kind} (status ${status}). Is that the deployment's root URL?`,
        );
      }
      listing.add({ [kind]: page[kind] }, address);
      if (!page.continuationToken) {
        return listing[kind];
      }
      if (tokens.has(String(page.continuationToken))) {
        throw new CommandError(`${address} gave the same continuationToken twice`);
      }
      tokens.add(String(page.continuationToken));
      if (tokens.size === MOST_PAGES) {
        throw new CommandError(`${address} still had more ${kind} after ${MOST_PAGES} pages, which is the limit`);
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
    const listing = new Listing();
    if (body?.clientId === id) {
      listing.add(body, address);
    }
    return { status, isAbsent: status === 404, clients: listing.clients };
  }

  /**
   * Whether a hook fires for pull requests; `undefined` if the deployment does not tell.
   * @param {string} id
   */
  async isHookBound(id) {
    const [group, ...name] = id.split('/');
    const address = `${this.rootUrl}/api/hooks/v1/hooks/${[group, name.join('/')].map(encodeURIComponent).join('/')}`;
    const reply = await get(new URL(address), this.seconds, readReply).catch(() => null);
    return reply?.status === 404 ? false : hookIn(reply?.body, address).isBound;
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
