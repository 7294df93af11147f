'use strict';

// A deployment's roles and clients, checked and ready to be asked.

/** @import { Entry } from '../input/listing.js' */
/** @import { Source } from '../input/source.js' */

const { RoleResolver, validScope } = require('../../index.js');
const { CommandError, quoted } = require('../error.js');
const { hasExpired } = require('../input/listing.js');
const { note } = require('../output/terminal.js');

const SEE_LINT = '`taskcluster-scopes lint` lists every mistake.';

/**
 * The resolver checks the scopes of roles, but never sees a client's until it is asked about.
 * @param {Map<string, Entry>} clients
 */
function requireValidClients(clients) {
  for (const { id, scopes, source } of clients.values()) {
    const invalid = scopes.findIndex(scope => !validScope(scope));
    if (invalid >= 0) {
      throw new CommandError(
        `${source}: the client ${quoted(id)} has the invalid scope ${quoted(scopes[invalid])}. ${SEE_LINT}`,
      );
    }
  }
}

/**
 * @param {Map<string, Entry>} roles
 * @param {string} [subject] for messages
 */
function resolverFor(roles, subject = 'these roles') {
  try {
    return new RoleResolver(Array.from(roles.values(), ({ id, scopes }) => ({ roleId: id, scopes })));
  } catch (error) {
    throw new CommandError(`the auth service would refuse ${subject}: ${Object(error).reason}. ${SEE_LINT}`);
  }
}

/**
 * @typedef {object} Deployment
 * @property {Map<string, Entry>} roles
 * @property {RoleResolver} resolver
 * @property {() => Promise<Map<string, Entry> | null>} clients fetched only when asked for
 */

/**
 * @param {Source} source
 * @returns {Promise<Deployment>}
 */
async function openDeployment(source) {
  const roles = await source.list('roles');
  if (roles === null) {
    throw new CommandError(
      'the listing has clients but no roles, without which they cannot be expanded. Add another --from.',
    );
  }
  if (source.isPartial('roles')) {
    note("tc-admin's output is partial, so roles that it does not manage are left out of this answer");
  }
  /** @type {ReturnType<Deployment['clients']> | undefined} */
  let clients;
  const loadClients = async () => {
    const entries = await source.list('clients');
    requireValidClients(entries ?? new Map());
    return entries;
  };
  return { roles, resolver: resolverFor(roles), clients: () => (clients ??= loadClients()) };
}

/**
 * Why a client cannot make requests at all; empty if it can.
 * @param {Entry} client
 */
const marksOf = client => [
  ...(client.disabled === true ? ['disabled'] : []),
  ...(hasExpired(client) ? ['expired'] : []),
];

/**
 * @param {string} id
 * @param {string[]} marks
 */
const marked = (id, marks) => (marks.length > 0 ? `${id} (${marks.join(', ')})` : id);

module.exports = { marked, marksOf, openDeployment, requireValidClients, resolverFor };
