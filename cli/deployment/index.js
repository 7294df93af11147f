'use strict';

// A deployment's roles, checked and ready to be asked.

/** @import { Report } from '../common/report.js' */
/** @import { Entries, Extent } from '../input/listing.js' */
/** @import { Source } from './source.js' */

const { RoleResolver } = require('../../index.js');
const { CommandError } = require('../common/messages.js');
const { SEE_LINT } = require('./clients.js');

/**
 * @typedef {object} Deployment
 * @property {Entries} roles
 * @property {Extent} extent of its roles
 * @property {RoleResolver} resolver
 * @property {Source} source for its clients, which are fetched only when asked for
 */

/**
 * @param {Entries} roles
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
 * @param {Source} source
 * @param {Report} report
 * @returns {Promise<Deployment>}
 */
async function openDeployment(source, report) {
  const { entries: roles, extent } = await source.list('roles');
  if (roles === null) {
    throw new CommandError(
      'the listing has clients but no roles, without which they cannot be expanded. Add another --from, or --root-url.',
    );
  }
  if (extent !== 'whole') {
    report.leaveOut(
      'the listing may have only some of the roles, and any others are left out. --root-url would add them',
    );
  }
  return { roles, extent, resolver: resolverFor(roles), source };
}

module.exports = { openDeployment, resolverFor };
