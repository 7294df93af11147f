'use strict';

// A deployment's roles, checked and ready to be asked.

/** @import { Report } from '../common/report.js' */
/** @import { Entries } from '../input/listing.js' */
/** @import { Trust } from '../options/settings.js' */
/** @import { Source } from './source.js' */

const { RoleResolver } = require('../../index.js');
const { distinct } = require('../common/collections.js');
const { CommandError, aboutEncoding, quoted, someOf } = require('../common/messages.js');
const { ASSUME, hasReplacement, overlaps } = require('../common/scopes.js');
const { nearestTo } = require('../common/spelling.js');
const { unusedKeys } = require('../roles/policies.js');
const { SEE_LINT } = require('./clients.js');

/** @typedef {Awaited<ReturnType<typeof openDeployment>>} Deployment */

const SOME_ROLES = 'the listing may have only some of the roles. Give a complete one, or add the rest with --root-url';

/** There is no such role or client, which is an answer and not a failure to get one. */
class UnknownId extends CommandError {}

/**
 * @param {string} opening
 * @param {string} id
 * @param {Iterable<string>} ids
 */
function unknownId(opening, id, ids) {
  const near = nearestTo(id.startsWith(ASSUME) ? id.slice(ASSUME.length) : id, ids);
  const suggestion = near.length > 0 ? ` Did you mean:${near.map(other => `\n  ${quoted(other)}`).join('')}` : '';
  return new UnknownId(`${opening} ${quoted(id)}.${suggestion}`);
}

/**
 * @param {Entries} roles
 * @param {string} [subject] for messages
 */
function resolverFor(roles, subject = 'these roles') {
  try {
    return new RoleResolver(Array.from(roles.values(), ({ id, scopes }) => ({ roleId: id, scopes })));
  } catch (error) {
    const { reason } = Object(error);
    throw new CommandError(`the auth service would refuse ${subject}: ${reason}. ${SEE_LINT}${aboutEncoding(reason)}`);
  }
}

/**
 * What to say if the auth service would expand some scopes in a way that the library does not; otherwise `null`.
 * @param {{ scopes: string[] }[]} holders
 */
function aboutReplacements(holders) {
  const found = distinct(holders.flatMap(({ scopes }) => scopes.filter(hasReplacement)));
  return found.length === 0
    ? null
    : `what ${someOf(found)} may grant cannot be checked. The auth service reads $', $\`, $& and $$ as replacement patterns when it fills in <..>`;
}

/**
 * A misspelt role or key would guard nothing.
 * @param {Trust} trust
 * @param {string[]} roleIds
 * @param {Report} report
 */
function checkTrust({ policies, untrusted }, roleIds, report) {
  const unknown = untrusted.find(id => !roleIds.some(roleId => overlaps(id, roleId)));
  if (unknown !== undefined) {
    throw unknownId('no role matches --untrusted', unknown, roleIds);
  }
  const unused = unusedKeys(policies, roleIds);
  if (unused.length > 0) {
    const keys = someOf(unused.map(({ key }) => key));
    report.note(`no role's id names the repository of the policy for ${keys}. Check the spelling`);
  }
  for (const { key, meant } of unused.filter(one => one.meant !== undefined)) {
    report.leaveOut(
      `the policy for ${quoted(key)} may be meant for ${quoted(meant)}. Correct it, or give that its own`,
      'gate',
    );
  }
}

/**
 * @param {Source} source kept for its clients, which are fetched only when asked for
 * @param {Trust} trust
 */
async function openDeployment(source, trust) {
  const { report } = source;
  const { entries: roles, extent } = await source.list('roles');
  if (roles === null) {
    throw new CommandError(
      'the listing has clients but no roles, without which they cannot be expanded. Add another --from, or --root-url.',
    );
  }
  report.leaveOut(extent === 'whole' ? null : SOME_ROLES, 'roles');
  checkTrust(trust, [...roles.keys()], report);
  return { roles, extent, resolver: resolverFor(roles), source };
}

module.exports = { SOME_ROLES, UnknownId, aboutReplacements, checkTrust, openDeployment, resolverFor, unknownId };
