'use strict';

// One GET without credentials, with its redirects and retries.

const { setTimeout } = require('node:timers/promises');
const { CommandError, Unavailable } = require('../common/messages.js');

const RETRY_MILLISECONDS = [200, 400, 800];
/** For a server that says when to come back. */
const MOST_INVITED_TRIES = 10;
const MOST_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];

/** @param {URL} url */
const isWeb = url => url.protocol === 'https:' || url.protocol === 'http:';

/**
 * `isRedirected` tells the storage's answer from the service's.
 * @param {URL} first
 * @param {AbortSignal} signal
 */
async function follow(first, signal) {
  let url = first;
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const response = await fetch(url, { signal, redirect: 'manual' });
    const location = response.headers.get('location');
    if (!REDIRECTS.includes(response.status) || location === null) {
      return { response, isRedirected: redirects > 0 };
    }
    await response.body?.cancel();
    // The location is never printed, since it may be signed.
    if (!URL.canParse(location, url.href) || !isWeb((url = new URL(location, url)))) {
      throw new Unavailable(`${first} redirects to something that is not HTTP or HTTPS`);
    }
    url.username = url.password = '';
  }
  throw new Unavailable(`${first} redirects more than ${MOST_REDIRECTS} times`);
}

/**
 * The milliseconds that Retry-After asks for, in seconds or as a date; `null` if it does not.
 * @param {Response} response
 */
function invitedWait(response) {
  const header = response.headers.get('retry-after') || 'none';
  const wait = Number.isNaN(Number(header)) ? Date.parse(header) - Date.now() : 1000 * Number(header);
  return Number.isNaN(wait) ? null : Math.max(wait, RETRY_MILLISECONDS[0]);
}

/**
 * What `read` makes of the answer. It tries again if the server is busy, or it or the connection fails.
 * @template T
 * @param {URL} url
 * @param {number} seconds for each try, and for all the waiting that the server asks for
 * @param {(response: Response, isRedirected: boolean) => Promise<T>} read
 * @returns {Promise<T>}
 */
async function get(url, seconds, read) {
  const deadline = Date.now() + 1000 * seconds;
  for (let tries = 1; ; tries++) {
    let problem;
    let invited = null;
    try {
      const { response, isRedirected } = await follow(url, AbortSignal.timeout(Math.ceil(seconds * 1000)));
      if (response.status < 500 && response.status !== 429) {
        return await read(response, isRedirected);
      }
      await response.body?.cancel();
      problem = `status ${response.status}`;
      invited = response.status === 429 ? invitedWait(response) : null;
    } catch (error) {
      const { name, cause, message } = Object(error);
      if (error instanceof CommandError) {
        throw error;
      }
      if (name === 'TimeoutError') {
        throw new Unavailable(`${url} timed out after ${seconds} s; --timeout allows more`);
      }
      problem = cause?.message || cause?.code || message;
    }
    if (invited !== null && Date.now() + invited > deadline) {
      const wait = `${Math.ceil(invited / 1000)} s`;
      throw new Unavailable(`${url} is busy (status 429) and asks for a wait of ${wait}; --timeout allows more`);
    }
    if (tries >= (invited === null ? RETRY_MILLISECONDS.length + 1 : MOST_INVITED_TRIES)) {
      throw new Unavailable(`${url} failed ${tries} times: ${problem}`);
    }
    await setTimeout(invited ?? RETRY_MILLISECONDS[tries - 1]);
  }
}

module.exports = { get, isWeb };
