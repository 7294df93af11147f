'use strict';

// What is particular to clients: they can be inactive, and a deployment may not list them.

/** @import { Gap } from '../common/report.js' */
/** @import { Entry } from '../input/listing.js' */
/** @import { Source } from './source.js' */

const { validScope } = require('../../index.js');
const { CommandError, quoted, sourceName } = require('../common/messages.js');

const SEE_LINT = '`taskcluster-scopes lint` lists every mistake.';
const ROLES_ONLY = 'clients are left out, as --roles-only asks';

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
 * What to say of a deployment that did not list its clients.
 * @param {string} failure
 */
const clientsUnlisted = failure =>
  `the deployment's clients are left out. To answer for the roles alone, give --roles-only. ${failure}`;

/**
 * The clients for a question about all of them, or `null`. If some or all cannot be had, it reports that.
 * @param {Source} source
 * @param {{ rolesOnly: boolean, overturns: Gap['overturns'] }} question which answer a failure would put in doubt
 */
async function everyClient(source, { rolesOnly, overturns }) {
  if (rolesOnly) {
    source.report.leaveOut(ROLES_ONLY);
    return null;
  }
  const { entries, extent, failure } = await source.list('clients');
  if (failure !== null) {
    source.report.leaveOut(clientsUnlisted(failure), overturns);
  } else if (extent !== 'whole') {
    source.report.leaveOut(`the listing ${entries?.size ? 'may have only some of the' : 'has no'} clients`);
  }
  return entries?.size || extent === 'whole' ? [...(entries?.values() ?? [])] : null;
}

module.exports = { ROLES_ONLY, SEE_LINT, clientsUnlisted, everyClient, marksOf, requireValidClient };
