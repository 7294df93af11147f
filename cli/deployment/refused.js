'use strict';

// Works out whose scopes a refusal is about.

/** @import { Refusal } from '../refusals/find.js' */
/** @import { Api } from '../remote/api.js' */
/** @import { Deployment } from './index.js' */

const { validScope } = require('../../index.js');
const { remembered } = require('../collections.js');
const { CommandError } = require('../error.js');
const { clientHolder } = require('./holder.js');

/** `static/taskcluster/hooks`. These own far more than they act with, so their own scopes say nothing. */
const ACTS_FOR_OTHERS = /^static\/taskcluster\/(?:github|hooks)$/;
/** `task-client/<taskId>/<runId>/on/us-east-1/i-0123/until/1790000000.5`. */
const TASK_CLIENT = /^task-client\/([\w-]{22})\/(\d+)\//;
/** `github/1|octo` or `mozilla-auth0/ad|Mozilla-LDAP|octo`. With one more `/` it is a client that they made. */
const SIGNED_IN_USER = /^(?:github\/\d+\|[^/]+|mozilla-auth0\/[^/]+)$/;

/** A log can name any number of clients, and each may cost a request or a search for near names. */
const MOST_LOOK_UPS = 50;
const NAME_IT = 'Name the holder with --role or --scope to see what it has.';

/**
 * @typedef {object} Refused
 * @property {string[] | null} scopes without assume:anonymous; `null` if they cannot be known
 * @property {'named' | 'client' | 'task' | 'user'} kind a user has more scopes than can be known
 * @property {string[]} notes for the reader
 */

/**
 * @param {string} taskId
 * @param {string} runId
 * @param {Api | null} api
 * @param {(taskId: string) => ReturnType<Api['task']>} fetchTask
 * @returns {Promise<Refused>}
 */
async function taskHolder(taskId, runId, api, fetchTask) {
  const belongs = `These are the credentials of task ${taskId}. What is missing belongs in that task's scopes, or in a role that it assumes`;
  const without = (/** @type {string} */ reason) => ({
    ...{ scopes: null, kind: /** @type {const} */ ('task') },
    notes: [`${belongs}. Its scopes are unknown: ${reason}.`],
  });
  if (api === null) {
    return without('no listing has them, and there is no deployment to ask. --root-url would fetch the task');
  }
  const { status, body } = await fetchTask(taskId).catch(error => ({ status: error.message, body: null }));
  if (!Array.isArray(body?.scopes) || !body.scopes.every(validScope)) {
    const failure = typeof status === 'string' ? status : `the queue did not give the task (status ${status})`;
    return without(status === 404 ? `it has expired, or was never on ${api.rootUrl}` : failure);
  }
  /** @type {string[]} */
  const scopes = body.scopes;
  const roles = scopes.filter(scope => scope.startsWith('assume:')).map(scope => scope.slice('assume:'.length));
  return {
    scopes: [
      ...scopes,
      ...['reclaim-task', 'resolve-task', 'create-artifact'].map(verb => `queue:${verb}:${taskId}/${runId}`),
    ],
    kind: 'task',
    notes: [roles.length > 0 ? `${belongs}:${roles.map(id => `\n  ${id}`).join('')}` : `${belongs}. It assumes none.`],
  };
}

/**
 * Returns a function that finds the holder of each refusal.
 * @param {Deployment | null} deployment
 * @param {() => Api | null} findApi where to ask for tasks
 */
function holderFinder(deployment, findApi) {
  const fetchTask = remembered(taskId => /** @type {Api} */ (findApi()).task(taskId));
  let lookUps = 0;
  /** @type {(clientId: string) => Promise<Refused>} */
  const ofClient = remembered(async clientId => {
    const unknown = { scopes: null, kind: /** @type {const} */ ('client'), notes: [] };
    const [, taskId, runId] = clientId.match(TASK_CLIENT) ?? [];
    if (SIGNED_IN_USER.test(clientId)) {
      const note = `This is a signed-in user, who has the role login-identity:${clientId}. Their groups are unknown, so the roles of those are left out.`;
      return { scopes: [`assume:login-identity:${clientId}`], kind: /** @type {const} */ ('user'), notes: [note] };
    }
    if (ACTS_FOR_OTHERS.test(clientId)) {
      return {
        ...unknown,
        notes: [`That client acts with fewer scopes than it owns, and the text does not say which. ${NAME_IT}`],
      };
    }
    const api = taskId ? findApi() : null;
    if ((taskId ? api : deployment) !== null && ++lookUps > MOST_LOOK_UPS) {
      return {
        ...unknown,
        notes: [`Only the first ${MOST_LOOK_UPS} clients were looked up, so its scopes are unknown.`],
      };
    }
    if (taskId) {
      return taskHolder(taskId, runId, api, fetchTask);
    }
    try {
      return deployment ? { ...unknown, scopes: (await clientHolder(clientId, deployment)).scopes } : unknown;
    } catch (error) {
      if (!(error instanceof CommandError)) {
        throw error;
      }
      return { ...unknown, notes: [`The client's scopes are unknown: ${error.message}\n${NAME_IT}`] };
    }
  });

  return async (/** @type {Refusal} */ { clientId, held, origin }) => {
    if (held === null && clientId !== null) {
      return ofClient(clientId);
    }
    const scopes = held ?? (origin === 'anonymous' ? [] : null);
    const notes = scopes === null && deployment ? [`The text does not say what the holder has. ${NAME_IT}`] : [];
    return /** @type {Refused} */ ({ scopes, kind: 'named', notes });
  };
}

module.exports = { holderFinder };
