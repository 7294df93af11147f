'use strict';

const { spawn } = require('node:child_process');
const { once } = require('node:events');
const path = require('node:path');
const { text } = require('node:stream/consumers');
const { NODE } = require('./child');
const { PACKAGE } = require('./folders');

const COMMAND = path.join(PACKAGE, 'cli/main.js');

/** Runs the command as a process. `json` is its output parsed. */
async function command(args, { input = '', cwd, env } = {}) {
  const child = spawn(NODE, [COMMAND, ...args], {
    cwd,
    env: { ...process.env, TASKCLUSTER_ROOT_URL: undefined, ...env },
  });
  child.stdin.on('error', () => {}).end(input);
  const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  return {
    status,
    stdout,
    stderr,
    get json() {
      return JSON.parse(stdout);
    },
  };
}

const rolesOf = byId => Object.entries(byId).map(([roleId, scopes]) => ({ roleId, scopes }));

/** A small deployment. */
const ROLES = rolesOf({
  anonymous: ['docs:read'],
  'admin:*': ['assume:team:<..>:*'],
  root: ['queue:*', 'secrets:*'],
  'team:web:ci': ['queue:create-task:low:web/*', 'secrets:get:web/ci/*'],
  'team:web:deploy': ['assume:team:web:ci', 'queue:create-task:high:web/*', 'secrets:get:web/prod/*'],
  'hook-id:web/nightly': ['assume:team:web:ci'],
});
const CLIENTS = [
  { clientId: 'web/bot', scopes: ['assume:team:web:ci'], disabled: false, expires: '3000-01-01T00:00:00.000Z' },
  { clientId: 'web/old', scopes: ['assume:team:web:deploy'], disabled: true, expires: '2000-01-01T00:00:00.000Z' },
  { clientId: 'static/taskcluster/hooks', scopes: ['*'] },
];
const DEPLOYMENT = { 'roles.json': ROLES, 'clients.json': { clients: CLIENTS } };
const FROM = ['--from', 'roles.json', '--from', 'clients.json'];

module.exports = { CLIENTS, COMMAND, DEPLOYMENT, FROM, ROLES, command, rolesOf };
