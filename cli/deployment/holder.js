'use strict';

// Whoever a question is about: some clients, roles and scopes together.

/** @import { Options } from '../main.js' */
/** @import { Deployment } from './index.js' */

const { patternMatch, validScope } = require('../../index.js');
const { CommandError, quoted } = require('../error.js');
const { note } = require('../output/terminal.js');
const { nearestTo } = require('../spelling.js');
const { marked, marksOf } = require('./index.js');

const ANONYMOUS = 'assume:anonymous';

/** @typedef {{ label: string, scopes: string[] }} Holder */

/** @param {Options} options */
const namesHolder = ({ client, role, scope }) => Boolean(client ?? role ?? scope);

/** @param {Options} options */
const everyonesScopes = options => (options['no-anonymous'] ? [] : [ANONYMOUS]);

/**
 * @param {string} noun
 * @param {string} id
 * @param {Iterable<string>} ids
 */
function unknown(noun, id, ids) {
  const near = nearestTo(id.startsWith('assume:') ? id.slice('assume:'.length) : id, ids);
  const suggestion = near.length > 0 ? ` Did you mean:${near.map(other => `\n  ${quoted(other)}`).join('')}` : '';
  return new CommandError(`there is no ${noun} ${quoted(id)}.${suggestion}`);
}

/**
 * @param {string} id
 * @param {Deployment} deployment
 * @returns {Holder}
 */
function roleHolder(id, { roles }) {
  if (!roles.has(id)) {
    const starred = [...roles.keys()].filter(other => patternMatch(other, id));
    if (starred.length === 0) {
      throw unknown('role', id, roles.keys());
    }
    note(`there is no role ${quoted(id)} itself; it gets what ${starred.map(quoted).join(' and ')} would grant`);
  }
  return { label: `role ${id}`, scopes: [`assume:${id}`] };
}

/**
 * @param {string} id
 * @param {Deployment} deployment
 * @returns {Promise<Holder>}
 */
async function clientHolder(id, deployment) {
  const clients = await deployment.clients();
  if (clients === null) {
    throw new CommandError(`the listing has no clients. Add another --from that lists ${quoted(id)}.`);
  }
  const client = clients.get(id);
  if (client === undefined) {
    throw unknown('client', id, clients.keys());
  }
  const marks = marksOf(client);
  if (marks.length > 0) {
    note(`the client ${quoted(id)} is ${marks.join(' and ')}, so its requests fail whatever its scopes`);
  }
  return { label: `client ${marked(id, marks)}`, scopes: client.scopes };
}

/**
 * @param {Options} options
 * @param {Deployment} deployment
 * @returns {Promise<Holder>}
 */
async function holderFrom(options, deployment) {
  const { client = [], role = [], scope = [] } = options;
  const invalid = scope.find(one => !validScope(one));
  if (!namesHolder(options) || invalid !== undefined) {
    throw new CommandError(
      invalid ? `${quoted(invalid)} is not a valid scope` : 'name a holder with --client, --role or --scope',
    );
  }
  const parts = [
    ...(await Promise.all(client.map(id => clientHolder(id, deployment)))),
    ...role.map(id => roleHolder(id, deployment)),
    ...scope.map(one => ({ label: `scope ${one}`, scopes: [one] })),
  ];
  return {
    label: parts.map(part => part.label).join(', '),
    scopes: [...parts.flatMap(part => part.scopes), ...everyonesScopes(options)],
  };
}

module.exports = { clientHolder, everyonesScopes, holderFrom, namesHolder };
