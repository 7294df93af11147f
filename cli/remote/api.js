'use strict';

// What the command asks of a deployment's services.

/** @import { Kind, Listing } from '../input/listing.js' */

const { CommandError } = require('../error.js');
const { get, isWeb, secondsOf } = require('./request.js');

const ROUTES = { roles: ['roles2', 'listRoles'], clients: ['clients', 'listClients'] };

/** @param {Response} response */
async function readJson(response) {
  const [{ status }, text] = [response, await response.text()];
  try {
    return { status, body: status === 200 ? JSON.parse(text) : null };
  } catch {
    return { status, body: null };
  }
}

class Api {
  /**
   * @param {string} rootUrl
   * @param {string} [timeout] in seconds
   */
  constructor(rootUrl, timeout) {
    const root = URL.canParse(rootUrl) ? new URL(rootUrl) : null;
    if (!root || !isWeb(root) || root.username || root.password) {
      throw new CommandError('the root URL must start with https:// or http://, and hold no credentials');
    }
    this.rootUrl = [root.origin, ...root.pathname.split('/').filter(Boolean)].join('/');
    this.seconds = secondsOf(timeout);
  }

  /**
   * Adds every page of one kind to a listing.
   * @param {Kind} kind
   * @param {Listing} listing
   */
  async list(kind, listing) {
    const [route, method] = ROUTES[kind];
    const address = `${this.rootUrl}/api/auth/v1/${route}/`;
    const tokens = new Set();
    // Without a limit the roles come whole; with one, they would come in pages.
    for (const url = new URL(address); ;) {
      const { status, body: page } = await get(url, this.seconds, readJson);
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
        return;
      }
      if (tokens.has(String(page.continuationToken))) {
        throw new CommandError(`${address} gave the same continuationToken twice`);
      }
      tokens.add(String(page.continuationToken));
      url.searchParams.set('continuationToken', page.continuationToken);
    }
  }

  /**
   * @param {string} taskId
   * @param {string} [rest] of the path
   */
  taskUrl(taskId, rest = '') {
    return new URL(`${this.rootUrl}/api/queue/v1/task/${taskId}${rest}`);
  }

  /**
   * The status, and with 200 the task's definition.
   * @param {string} taskId
   */
  task(taskId) {
    return get(this.taskUrl(taskId), this.seconds, readJson);
  }
}

module.exports = { Api };
