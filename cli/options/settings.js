'use strict';

// Resolves the options and the environment, once. The rest of the command sees only what this returns.

/** @import { Values } from './arguments.js' */

const { CommandError, quoted } = require('../common/error.js');

const DEFAULT_SECONDS = 20;
/** `github.com/org/app`, `github.com/org/*` or `*`. */
const REPOSITORY = /^(?:[\w.-]+\/[\w.-]+\/[\w.-]+|[\w./-]*\*)$/;

/**
 * @typedef {object} SourceSettings
 * @property {string[]} files
 * @property {string | null} rootUrl as given, which supplies whatever the files do not fully list
 * @property {string | null} defaultUrl the deployment to ask if there is neither that nor a file
 * @property {number} seconds for each request
 * @property {boolean} rolesOnly
 */

/** @typedef {{ clients: string[], roles: string[], scopes: string[] }} HolderSettings */
/** @typedef {ReturnType<typeof resolveSettings>} Settings */

/** @param {string | undefined} timeout */
function secondsOf(timeout) {
  const seconds = Number(timeout ?? DEFAULT_SECONDS);
  if (!(seconds > 0 && seconds < 1e6)) {
    throw new CommandError(`--timeout takes a number of seconds, not ${quoted(timeout)}`);
  }
  return seconds;
}

/**
 * @param {string[]} operands
 * @param {Values} values
 * @param {NodeJS.ProcessEnv} environment
 */
function resolveSettings(operands, values, environment) {
  const {
    from: files = [],
    'root-url': rootUrl = null,
    timeout,
    'roles-only': rolesOnly = false,
    client: clients = [],
    role: roles = [],
    scope: scopes = [],
    'no-anonymous': noAnonymous,
    'trust-pull-requests': trusted = [],
    ...flags
  } = values;
  const mistyped = trusted.find(repository => !REPOSITORY.test(repository));
  if (mistyped !== undefined) {
    throw new CommandError(
      `--trust-pull-requests takes github.com/OWNER/NAME, or a prefix that ends in *, not ${quoted(mistyped)}`,
    );
  }
  const defaultUrl = environment.TASKCLUSTER_ROOT_URL || environment.TASKCLUSTER_PROXY_URL || null;
  /** @type {SourceSettings} */
  const source = { files, rootUrl, defaultUrl, seconds: secondsOf(timeout), rolesOnly };
  /** @type {HolderSettings | null} */
  const holder = clients.length + roles.length + scopes.length > 0 ? { clients, roles, scopes } : null;
  return {
    operands,
    source,
    holder,
    /** The repositories whose `:pull-request` role is only for collaborators. */
    trusted,
    /** What the services add to every caller. */
    anonymousScopes: noAnonymous ? [] : ['assume:anonymous'],
    /** The other options, which need no resolving. */
    flags,
  };
}

module.exports = { resolveSettings };
