'use strict';

// Resolves the options and the environment, once. The rest of the command sees only what this returns.

/** @import { Report } from '../common/report.js' */
/** @import { Policies } from '../input/policies.js' */
/** @import { Values } from './arguments.js' */

const { CommandError, quoted } = require('../common/messages.js');
const { readPolicies } = require('../input/policies.js');

const DEFAULT_SECONDS = 20;

/**
 * @typedef {object} SourceSettings
 * @property {string[]} files
 * @property {string | null} rootUrl as given, which supplies whatever the files do not fully list
 * @property {string | null} defaultUrl the deployment to ask if there is neither that nor a file
 * @property {number} seconds for each request
 * @property {boolean} rolesOnly
 * @property {Report} report
 */

/** @typedef {{ clients: string[], roles: string[], scopes: string[] }} HolderSettings */
/** @typedef {{ policies: Policies, untrusted: string[] }} Trust which role ids are not to be trusted */
/** @typedef {Awaited<ReturnType<typeof resolveSettings>>} Settings */

/** @param {string | undefined} timeout */
function secondsOf(timeout) {
  const seconds = Number(timeout ?? DEFAULT_SECONDS);
  if (!(seconds > 0 && seconds < 1e6)) {
    throw new CommandError(`--timeout takes a number of seconds, not ${quoted(timeout)}`);
  }
  return seconds;
}

/**
 * @param {Values} values
 * @param {Report} report
 */
async function resolveTrust(values, report) {
  const { policies: file, 'old-policies': oldFile, untrusted = [] } = values;
  const policies = file === undefined ? new Map() : await readPolicies(file, report);
  const oldPolicies = oldFile === undefined ? policies : await readPolicies(oldFile, report);
  return { trust: { policies, untrusted }, oldTrust: { policies: oldPolicies, untrusted } };
}

/**
 * @param {string[]} operands
 * @param {Values} values
 * @param {NodeJS.ProcessEnv} environment
 * @param {Report} report
 */
async function resolveSettings(operands, values, environment, report) {
  const { from: files = [], 'root-url': rootUrl = null, 'roles-only': rolesOnly = false } = values;
  const { client: clients = [], role: roles = [], scope: scopes = [] } = values;
  const defaultUrl = environment.TASKCLUSTER_ROOT_URL || environment.TASKCLUSTER_PROXY_URL || null;
  /** @type {SourceSettings} */
  const source = { files, rootUrl, defaultUrl, seconds: secondsOf(values.timeout), rolesOnly, report };
  /** @type {HolderSettings | null} */
  const holder = clients.length + roles.length + scopes.length > 0 ? { clients, roles, scopes } : null;
  return {
    operands,
    source,
    holder,
    report,
    ...(await resolveTrust(values, report)),
    /** What the services add to every caller. */
    anonymousScopes: values['no-anonymous'] ? [] : ['assume:anonymous'],
    /** For the options that need no resolving. */
    flags: values,
  };
}

module.exports = { resolveSettings };
