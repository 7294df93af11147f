'use strict';

// Whoever a question is about: some clients, roles and scopes together.

/** @import { Deployment } from './deployment.js' */
/** @import { Options } from './main.js' */

const { patternMatch, validScope } = require('../index.js');
const { marked, marksOf } = require('./deployment.js');
const { Trouble, note, quoted } = require('./output.js');

const ANONYMOUS = 'assume:anonymous';
const MOST_SUGGESTIONS = 3;

/** @typedef {{ label: string, scopes: string[] }} Holder */

/** @param {Options} options */
const namesHolder = ({ client, role, scope }) => Boolean(client ?? role ?? scope);

/** @param {Options} options */
const everyonesScopes = options => (options['no-anonymous'] ? [] : [ANONYMOUS]);

/**
 * The edits that turn `typed` into some part of `id`, and a little for the rest of `id`.
 * @param {string} typed
 * @param {string} id
 */
function distance(typed, id) {
  const row = new Array(id.length + 1).fill(0);
  for (let i = 0; i < typed.length; i++) {
    let diagonal = row[0]++;
    for (let j = 1; j <= id.length; j++) {
      const replacing = diagonal + Number(typed[i] !== id[j - 1]);
      diagonal = row[j];
      row[j] = Math.min(replacing, row[j] + 1, row[j - 1] + 1);
    }
  }
  return row.reduce((a, b) => Math.min(a, b)) + Math.abs(id.length - typed.length) / 100;
}

/**
 * @param {string} noun
 * @param {string} id
 * @param {Iterable<string>} ids
 */
function unknown(noun, id, ids) {
  const typed = id.replace(/^assume:/, '').toLowerCase();
  const near = Array.from(ids, other => ({ other, edits: distance(typed, other.toLowerCase()) }))
    .filter(({ edits }) => edits < 1 + typed.length / 3)
    .sort((a, b) => a.edits - b.edits)
    .slice(0, MOST_SUGGESTIONS);
  const suggestion = near.length > 0 ? ` Did you mean:${near.map(({ other }) => `\n  ${quoted(other)}`).join('')}` : '';
  return new Trouble(`there is no ${noun} ${quoted(id)}.${suggestion}`);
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
    throw new Trouble(`the listing has no clients, so ${quoted(id)} is unknown. Add another --from.`);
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
    throw new Trouble(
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
