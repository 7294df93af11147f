'use strict';

// Opens what a question is about: a holder, which is some clients, roles and scopes together, and its deployment.

/** @import { Report } from '../common/report.js' */
/** @import { HolderSettings, Settings, Trust } from '../options/settings.js' */
/** @import { Deployment } from './index.js' */

const { RoleResolver, patternMatch, validScope } = require('../../index.js');
const { CommandError, UsageError, marked, messageOf, quoted } = require('../common/messages.js');
const { ASSUME, isStarred, rolesAssumedBy } = require('../common/scopes.js');
const { marksOf } = require('./clients.js');
const { UnknownId, aboutReplacements, openDeployment, unknownId } = require('./index.js');
const { NO_SOURCE, hasSource, requireSource } = require('./source.js');

/** @typedef {{ roleId?: string, clientId?: string }} Place */

/**
 * @typedef {object} Holder
 * @property {string} label
 * @property {string[]} scopes unexpanded, and without assume:anonymous
 * @property {Place[]} places its own clients and roles. A scope that is added to any of them reaches it
 */

/**
 * @typedef {object} Subject
 * @property {Holder | null} holder
 * @property {Deployment | null} deployment
 * @property {RoleResolver} resolver the deployment's, or one without roles
 * @property {Trust} trust
 * @property {Report} report
 * @property {string} [failure] why the holder or the deployment could not be opened
 */

/** What to say where a holder that is only scopes lacks something, and there was no listing. */
const NO_ROLES = `no roles were read, and one might grant what is missing. To check that, ${NO_SOURCE}`;

/**
 * Without roles, only a yes is certain. A no is then `null`.
 * @param {boolean} isHeld
 * @param {Subject} subject
 */
const verdictOf = (isHeld, { deployment }) => (isHeld || deployment !== null ? isHeld : null);

/** The listing does not have it, but it may exist. */
class NotListed extends UnknownId {}

/**
 * @param {string} id
 * @param {Deployment} deployment
 * @returns {Holder}
 */
function roleHolder(id, { roles, source: { report } }) {
  if (!roles.has(id)) {
    const starred = [...roles.keys()].filter(other => patternMatch(other, id)).map(quoted);
    if (starred.length === 0) {
      throw unknownId('no role matches', id, roles.keys());
    }
    report.note(`${quoted(id)} has no role of its own, so its scopes come from ${starred.join(' and ')}`);
  }
  return { label: `role ${id}`, scopes: [ASSUME + id], places: [{ roleId: id }] };
}

/**
 * @param {string} id
 * @param {Deployment} deployment
 * @returns {Promise<Holder>}
 */
async function clientHolder(id, { source }) {
  const client = await source.client(id);
  if (client === undefined) {
    const { entries, failure } = await source.list('clients');
    throw entries === null && failure === null
      ? new NotListed(`the listing has no clients. Add --root-url, or another --from that lists ${quoted(id)}.`)
      : unknownId('there is no client', id, entries?.keys() ?? []);
  }
  const marks = marksOf(client);
  if (marks.length > 0) {
    source.report.note(`the client ${quoted(id)} is ${marks.join(' and ')}, so its requests fail whatever its scopes`);
  }
  return { label: `client ${marked(id, marks)}`, scopes: client.scopes, places: [{ clientId: id }] };
}

/**
 * @param {HolderSettings} named
 * @param {Deployment | null} deployment
 * @returns {Promise<Holder>}
 */
async function namedHolder({ clients, roles, scopes }, deployment) {
  const invalid = scopes.find(scope => !validScope(scope));
  if (invalid !== undefined) {
    throw new CommandError(`${quoted(invalid)} is not a valid scope`);
  }
  /** @type {Holder[]} A wildcard assumes many roles, so there is no one role to add a scope to. */
  const parts = scopes.map(scope => ({
    label: `scope ${scope}`,
    scopes: [scope],
    places: isStarred(scope) ? [] : rolesAssumedBy([scope]),
  }));
  if (deployment !== null) {
    const ofClients = await Promise.all(clients.map(id => clientHolder(id, deployment)));
    parts.unshift(...ofClients, ...roles.map(id => roleHolder(id, deployment)));
  }
  return {
    label: parts.map(part => part.label).join(', '),
    scopes: parts.flatMap(part => part.scopes),
    places: parts.flatMap(part => part.places),
  };
}

/**
 * @param {Settings} settings
 * @param {Holder | null} [implied] the holder if the settings name none
 * @returns {Promise<Subject>}
 */
async function openSubject({ source: sourceSettings, holder: named, trust, report }, implied = null) {
  const needsRoles = named ? named.clients.length + named.roles.length > 0 : implied !== null;
  const source = needsRoles || hasSource(sourceSettings) ? await requireSource(sourceSettings) : null;
  const deployment = source && (await openDeployment(source, trust));
  const holder = named ? await namedHolder(named, deployment) : implied;
  report.leaveOut(aboutReplacements([...(deployment?.roles.values() ?? []), holder ?? { scopes: [] }]));
  return { holder, deployment, resolver: deployment?.resolver ?? new RoleResolver([]), trust, report };
}

/**
 * The same for a command that needs a holder.
 * @param {Settings} settings
 */
async function openHolder(settings) {
  const subject = settings.holder && (await openSubject(settings));
  if (!subject?.holder) {
    throw new UsageError('name a holder with --client, --role or --scope.');
  }
  return { ...subject, holder: subject.holder };
}

/**
 * The same for `why` and `check --task`, which are still useful without roles. A failure is reported, and the subject
 * then has no holder and no deployment.
 * @type {typeof openSubject}
 */
async function openSubjectIfPossible(settings, implied) {
  try {
    return await openSubject(settings, implied);
  } catch (error) {
    const [{ trust, report }, failure] = [settings, messageOf(error)];
    report.leaveOut(failure, 'any');
    return { holder: null, deployment: null, resolver: new RoleResolver([]), trust, report, failure };
  }
}

module.exports = { NO_ROLES, NotListed, clientHolder, openHolder, openSubjectIfPossible, verdictOf };
