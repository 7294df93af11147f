'use strict';

// Works out whose scopes a refusal is about.

/** @import { Refusal } from '../refusals/find.js' */
/** @import { Api } from '../remote/api.js' */
/** @import { Place, Subject } from './holder.js' */

const { validScope } = require('../../index.js');
const { remembered } = require('../common/collections.js');
const { CommandError, messageOf } = require('../common/messages.js');
const { ASSUME, rolesAssumedBy } = require('../common/scopes.js');
const { LOGIN, isSignedInUser } = require('../roles/open-ids.js');
const { NotListed, clientHolder } = require('./holder.js');
const { UnknownId } = require('./index.js');

/** `static/taskcluster/hooks`. These own far more than they act with, so their own scopes say nothing. */
const ACTS_FOR_OTHERS = /^static\/taskcluster\/(?:github|hooks)$/;
/** `task-client/<taskId>/<runId>/on/us-east-1/i-0123/until/1790000000.5`. */
const TASK_CLIENT = /^task-client\/([\w-]{22})\/(\d+)\//;
/** The roles that a service creates a task as: `repo:github.com/org/app:pull-request` and `hook-id:app/nightly`. */
const CREATOR = /^assume:(?:repo|hook-id):[^*]*$/;
/** What the queue adds to a task's scopes, each for the one run. */
const RUN_ACTIONS = ['reclaim-task', 'resolve-task', 'create-artifact'];

/** A log can name any number of clients, and each may cost a request or a search for near names. */
const MOST_LOOK_UPS = 50;
const NAME_IT = 'Name the holder with --role or --scope to see what it has.';

/**
 * @typedef {object} Refused
 * @property {string[] | null} scopes without assume:anonymous; `null` if they cannot be known
 * @property {Place[]} places
 * @property {'named' | 'client' | 'task' | 'user'} kind a user has more scopes than can be known
 * @property {string[]} notes for the reader
 * @property {boolean} [hasNoCredentials] although the message names a client
 * @property {boolean} [isInactive]
 */

/**
 * Any other role that a task assumes is shared with others, so it is no place for the task's grant.
 * @param {string[]} scopes the task's
 */
const creatorsOf = scopes => rolesAssumedBy(scopes.filter(scope => CREATOR.test(scope)));

/** @type {Refused} The web server calls whoever is not signed in the client `anonymous`. */
const NOT_SIGNED_IN = {
  scopes: [`${ASSUME}anonymous`],
  places: [],
  kind: 'named',
  notes: ['The web server says "Client ID anonymous" for someone who is not signed in.'],
  hasNoCredentials: true,
};

/**
 * @param {Subject} subject
 * @param {Api | null} api where to ask for tasks
 */
function holderFinder({ deployment, report }, api) {
  const ofClient = remembered(findClient);
  const fetchTask = remembered(taskId => api?.task(taskId));
  let lookUps = 0;

  /**
   * @param {Refusal} refusal
   * @returns {Promise<Refused>}
   */
  async function holderOf({ clientId, held, origin }) {
    if (held === null && clientId !== null) {
      return ofClient(clientId);
    }
    const scopes = held ?? origin?.held ?? null;
    const notes = scopes === null && deployment ? [`The text does not say what the holder has. ${NAME_IT}`] : [];
    // Where a message lists all that was held, the roles in it need not be the holder's own.
    const places = origin?.isTask ? creatorsOf(held ?? []) : origin?.listsHeld ? [] : rolesAssumedBy(held ?? []);
    return { scopes, places, kind: 'named', notes };
  }

  /**
   * @param {string} clientId
   * @returns {Promise<Refused>}
   */
  async function findClient(clientId) {
    const [, taskId, runId] = clientId.match(TASK_CLIENT) ?? [];
    const isTask = clientId.startsWith('task-client/');
    const places = isTask ? [] : [{ clientId }];
    /** @type {(...notes: string[]) => Refused} */
    const unknown = (...notes) => ({ scopes: null, places: [], kind: isTask ? 'task' : 'client', notes });
    if (isSignedInUser(clientId)) {
      const note = `This is a signed-in user, who has the role ${LOGIN}${clientId}. Their groups are unknown, so scopes from groups were not checked.`;
      const scopes = [ASSUME + LOGIN + clientId];
      return { scopes, places: rolesAssumedBy(scopes), kind: 'user', notes: [note] };
    }
    if (ACTS_FOR_OTHERS.test(clientId)) {
      return unknown(`That client acts with fewer scopes than it owns, and the text does not say which. ${NAME_IT}`);
    }
    if ((taskId ? api : deployment) !== null && ++lookUps > MOST_LOOK_UPS) {
      return {
        ...unknown(`Only the first ${MOST_LOOK_UPS} clients were looked up, so its scopes are unknown.`),
        places,
      };
    }
    try {
      if (taskId) {
        return await findTask(taskId, runId);
      }
      const holder = deployment && (await clientHolder(clientId, deployment));
      if (holder === null && clientId === 'anonymous') {
        return NOT_SIGNED_IN;
      }
      return { ...unknown(), scopes: holder?.scopes ?? null, places, isInactive: holder?.isInactive };
    } catch (error) {
      if (error instanceof UnknownId && clientId === 'anonymous') {
        return NOT_SIGNED_IN;
      }
      const reason = messageOf(error);
      const note = taskId
        ? `These are the credentials of task ${taskId}. Its scopes are unknown: ${reason}.`
        : `The client's scopes are unknown: ${reason}\n${NAME_IT}`;
      if (error instanceof UnknownId) {
        return { ...unknown(note), places: error instanceof NotListed ? places : [] };
      }
      report.leaveOut(reason, 'clients');
      return { ...unknown(note), places };
    }
  }

  /**
   * @param {string} taskId
   * @param {string} runId
   * @returns {Promise<Refused>}
   */
  async function findTask(taskId, runId) {
    const reply = await fetchTask(taskId);
    if (reply === undefined) {
      throw new UnknownId('no listing has them, and there is no deployment to ask. --root-url would fetch the task');
    }
    if (reply.status === 404) {
      throw new UnknownId(`it has expired, or was never on ${api?.rootUrl}`);
    }
    const scopes = reply.body?.scopes;
    if (!Array.isArray(scopes) || !scopes.every(validScope)) {
      throw new CommandError(`the queue did not give the task ${taskId} (status ${reply.status})`);
    }
    const ofRun = RUN_ACTIONS.map(action => `queue:${action}:${taskId}/${runId}`);
    const notes = [`These are the credentials of task ${taskId}.`];
    return { scopes: [...scopes, ...ofRun], places: creatorsOf(scopes), kind: 'task', notes };
  }
  return holderOf;
}

module.exports = { holderFinder };
