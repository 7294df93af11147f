'use strict';

// For questions about a .taskcluster.yml of example/app, and about hooks.

const { command, rolesOf } = require('./command');
const { temporaryFolder } = require('./folders');

const REPO = 'repo:github.com/example/app';
/** All that `taskWith({})` needs, of a hook too. */
const BASICS = ['queue:create-task:low:app/*', 'queue:create-task:project:none', 'queue:scheduler-id:-'];

const taskWith = fields => ({ taskQueueId: 'app/linux', payload: {}, ...fields });
const when = (condition, fields) => ({ $if: condition, then: taskWith(fields) });

/** Runs `check --task` on a file. A list is its tasks. Every event has the basics, and `roles` are by their events. */
function checkFile(t, file, { roles = {}, files, args = [], env } = {}) {
  const byId = Object.entries({ '*': BASICS, ...roles }).map(([event, scopes]) => [`${REPO}:${event}`, scopes]);
  const cwd = temporaryFolder(t, {
    '.taskcluster.yml': Array.isArray(file) ? { version: 1, tasks: file } : file,
    roles: rolesOf(Object.fromEntries(byId)),
    ...files,
  });
  return command(['check', '--task', '.taskcluster.yml', '--repo', 'example/app', '--from', 'roles', ...args], {
    cwd,
    env,
  });
}

/** Each event's answer, by its name. */
async function eventsOf(t, file, { args = [], ...options } = {}) {
  const { status, json } = await checkFile(t, file, { ...options, args: [...args, '--json'] });
  return { status, json, on: Object.fromEntries(json.events.map(one => [one.event, one])) };
}

const hookWith = (hookId, task, fields) => ({ hookGroupId: 'app', hookId, bindings: [], task, ...fields });
const DAILY = { schedule: ['0 0 0 * * *'] };
const takes = properties => ({ triggerSchema: { type: 'object', properties, additionalProperties: false } });

module.exports = { BASICS, DAILY, REPO, checkFile, eventsOf, hookWith, takes, taskWith, when };
