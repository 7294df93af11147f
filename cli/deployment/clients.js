'use strict';

// What is particular to clients: they can be inactive, and a deployment may not list them.

/** @import { Entry } from '../input/listing.js' */
/** @import { Source } from './source.js' */

const { validScope } = require('../../index.js');
const { CommandError, quoted, sourceName } = require('../common/messages.js');

const SEE_LINT = '`taskcluster-scopes lint` lists every mistake.';

/**
 * Why a client cannot make requests at all; empty if it can.
 * @param {Pick<Entry, 'disabled' | 'expires'>} client
 */
const marksOf = client => [
  ...(client.disabled === true ? ['disabled'] : []),
  ...(Date.parse(client.expires ?? '') < Date.now() ? ['expired'] : []),
];

/**
 * The resolver checks the scopes of roles, but never sees a client's until it is asked about.
 * @param {Entry} client
 */
function requireValidClient({ id, scopes, source }) {
  const invalid = scopes.findIndex(scope => !validScope(scope));
  if (invalid >= 0) {
    throw new CommandError(
      `${sourceName(source)}: the client ${quoted(id)} has the invalid scope ${quoted(scopes[invalid])}. ${SEE_LINT}`,
    );
  }
}

/**
 * What to say of clients that are not all listed; `null` if they are.
 * @param {Awaited<ReturnType<Source['list']>>} listed
 */
function aboutClients({ entries, extent, failure }) {
  if (failure !== null) {
    return `the deployment's clients are left out. To answer for the roles alone, give --roles-only. ${failure}`;
  }
  const has = entries?.size ? 'may have only some of the' : 'has no';
  return extent === 'whole'
    ? null
    : `the listing ${has} clients. Add them with --from or --root-url, or give --roles-only`;
}

/**
 * `null` if none are listed.
 * @param {Awaited<ReturnType<Source['list']>> | null} listed
 */
const clientsIn = listed =>
  listed?.entries?.size || listed?.extent === 'whole' ? [...(listed.entries?.values() ?? [])] : null;

module.exports = { SEE_LINT, aboutClients, clientsIn, marksOf, requireValidClient };
