'use strict';

// Opens what a question is about: a holder, which is some clients, roles and scopes together, and its deployment.

/** @import { ScopeExpression } from '../../index.js' */
/** @import { Report } from '../common/report.js' */
/** @import { HolderSettings, Settings, Trust } from '../options/settings.js' */
/** @import { Deployment } from './index.js' */

const { RoleResolver, patternMatch, validScope } = require('../../index.js');
const { scopesIn } = require('../common/expression.js');
const { CommandError, Unavailable, UsageError, marked, messageOf, quoted } = require('../common/messages.js');
const { ASSUME, isStarred, rolesAssumedBy } = require('../common/scopes.js');
const { FROM_GITHUB } = require('../roles/hooks.js');
const { marksOf } = require('./clients.js');
const { UnknownId, aboutReplacements, openDeployment, unknownId } = require('./index.js');
const { NO_SOURCE, hasSource, requireSource } = require('./source.js');

/** @typedef {{ roleId?: string, clientId?: string }} Place */

/**
 * @typedef {object} Holder
 * @property {string} label
 * @property {string[]} scopes unexpanded, and without assume:anonymous
 * @property {Place[]} places its own clients and roles. A scope that is added to any of them reaches it
 * @property {boolean} [isInactive] whether it is a disabled or expired client, whose requests all fail
 */

/**
 * @typedef {object} Subject
 * @property {Holder | null} holder
 * @property {Deployment | null} deployment
 * @property {RoleResolver} resolver the deployment's, or one without roles
 * @property {Trust} trust
 * @property {Report} report
 * @property {boolean} [isMistaken] whether a file or a holder that the options name could not be opened
 * @property {boolean} [hasFailed] the same, or that the deployment could not be reached
 */

/** What to say where a holder that is only scopes lacks something, and there was no listing. */
const NO_ROLES = `no roles were read, and one might grant what is missing. To check that, ${NO_SOURCE}`;

/** @param {Subject} subject */
const hasAllRoles = ({ deployment, report }) => deployment !== null && report.unchecked(['roles']).length === 0;

/**
 * Without all the roles, a missing scope may still be granted, so that is `null`.
 * @param {boolean} isHeld
 * @param {{ isInactive?: boolean }} holder
 * @param {Subject} subject
 */
const verdictOf = (isHeld, { isInactive }, subject) => !isInactive && (isHeld || (hasAllRoles(subject) ? false : null));

/**
 * What the services add to a caller's scopes. The GitHub service looks for its own scope in a repository's role alone.
 * @param {ScopeExpression} required
 * @param {string[]} anonymousScopes
 */
const addedFor = (required, anonymousScopes) =>
  scopesIn(required).every(scope => scope.startsWith(FROM_GITHUB)) ? [] : anonymousScopes;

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
  return {
    label: `client ${marked(id, marks)}`,
    scopes: client.scopes,
    places: [{ clientId: id }],
    isInactive: marks.length > 0,
  };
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
    isInactive: parts.some(part => part.isInactive),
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
  report.leaveOut(aboutReplacements([...(deployment?.roles.values() ?? []), holder ?? { scopes: [] }]), 'roles');
  report.leaveOut(deployment === null && holder !== null ? NO_ROLES : null, 'roles');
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
    const { trust, report } = settings;
    report.leaveOut(messageOf(error), 'roles');
    const failure = { hasFailed: true, isMistaken: !(error instanceof Unavailable) };
    return { holder: null, deployment: null, resolver: new RoleResolver([]), trust, report, ...failure };
  }
}

module.exports = { NotListed, addedFor, clientHolder, hasAllRoles, openHolder, openSubjectIfPossible, verdictOf };
