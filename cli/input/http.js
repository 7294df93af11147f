'use strict';

// Lists a deployment's roles and clients through its auth service, without credentials.

/** @import { Kind, Listing } from './listing.js' */

const { setTimeout } = require('node:timers/promises');
const { Trouble, quoted } = require('../output.js');

const ROUTES = { roles: ['roles2', 'listRoles'], clients: ['clients', 'listClients'] };
const RETRY_MILLISECONDS = [200, 400, 800];

/**
 * The status and the body, after a few more tries if the server or the connection fails.
 * @param {URL} url
 * @param {number} seconds
 */
async function get(url, seconds) {
  for (let tries = 1; ; tries++) {
    let problem;
    try {
      const response = await fetch(url, { signal: AbortSignal.timeout(Math.ceil(seconds * 1000)) });
      const body = await response.text();
      if (response.status < 500) {
        return { status: response.status, body };
      }
      problem = `status ${response.status}`;
    } catch (error) {
      const { name, cause, message } = Object(error);
      if (name === 'TimeoutError') {
        throw new Trouble(`${url} timed out after ${seconds} s; --timeout allows more`);
      }
      problem = cause?.message || cause?.code || message;
    }
    if (tries > RETRY_MILLISECONDS.length) {
      throw new Trouble(`${url} failed ${tries} times: ${problem}`);
    }
    await setTimeout(RETRY_MILLISECONDS[tries - 1]);
  }
}

/** @param {string} body */
function parseOrNull(body) {
  try {
    return JSON.parse(body);
  } catch {
    return null;
  }
}

/**
 * Returns a function that adds every page of one kind to a listing.
 * @param {string} rootUrl
 * @param {string} timeout in seconds
 */
function fetcher(rootUrl, timeout) {
  const [root, seconds] = [URL.canParse(rootUrl) ? new URL(rootUrl) : null, Number(timeout)];
  if (!root || !/^https?:$/.test(root.protocol) || root.username || root.password) {
    throw new Trouble('the root URL must start with https:// or http://, and hold no credentials');
  }
  if (!(seconds > 0 && seconds < 1e6)) {
    throw new Trouble(`--timeout takes a number of seconds, not ${quoted(timeout)}`);
  }
  return async (/** @type {Kind} */ kind, /** @type {Listing} */ listing) => {
    const [route, method] = ROUTES[kind];
    const address = `${root.origin}${root.pathname.replace(/\/+$/, '')}/api/auth/v1/${route}/`;
    const tokens = new Set();
    // Without a limit the roles come whole; with one, they would come in pages.
    for (const url = new URL(address); ;) {
      const { status, body } = await get(url, seconds);
      if (status === 401 || status === 403) {
        throw new Trouble(
          `${address} does not let everyone list ${kind} (status ${status}). Sign in, save a listing, and pass it with --from:\n` +
            `  taskcluster api auth ${method} > ${kind}.json`,
        );
      }
      const page = status === 200 ? parseOrNull(body) : null;
      if (!Array.isArray(page?.[kind])) {
        throw new Trouble(`${address} gave no list of ${kind} (status ${status}). Is that the deployment's root URL?`);
      }
      listing.add({ [kind]: page[kind] }, address);
      if (!page.continuationToken) {
        return;
      }
      if (tokens.has(String(page.continuationToken))) {
        throw new Trouble(`${address} gave the same continuationToken twice`);
      }
      tokens.add(String(page.continuationToken));
      url.searchParams.set('continuationToken', page.continuationToken);
    }
  };
}

module.exports = { fetcher };
