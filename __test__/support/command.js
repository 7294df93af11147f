'use strict';

const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const http = require('node:http');
const path = require('node:path');
const { text } = require('node:stream/consumers');
const { ROOT, temporaryFolder } = require('./folders');

/** The binary under test. */
const COMMAND = path.resolve(process.env.TEST_COMMAND ?? path.join(ROOT, 'target/debug/taskcluster-scopes'));

/** This process's, without anything that names a deployment or a proxy. */
const ENVIRONMENT = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^TASKCLUSTER_.*_URL$|_proxy$|^CLICOLOR/i.test(name)),
);

/** Runs the command as a process. `json` is its output parsed. */
async function command(args, { input = '', cwd, env } = {}) {
  const child = spawn(COMMAND, args, { cwd, env: { ...ENVIRONMENT, ...env } });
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

/** A hook, bound to an exchange if one is given. */
function hookOn(id, exchange, routingKeyPattern = '#') {
  const [hookGroupId, ...rest] = id.split('/');
  const bindings = exchange ? [{ exchange: `exchange/${exchange}`, routingKeyPattern }] : [];
  return { hookGroupId, hookId: rest.join('/'), bindings };
}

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

/** Runs commands on the small deployment, and any other files. */
function inDeployment(t, files) {
  const cwd = temporaryFolder(t, { ...DEPLOYMENT, ...files });
  return (...args) => command([...args, ...FROM], { cwd });
}

/** A server of the test's own. Returns its URL, and the paths that it is asked for. */
async function serve(t, answer) {
  const requests = [];
  const server = http.createServer((request, response) => {
    requests.push(request.url);
    assert.deepEqual([request.headers.authorization, request.headers.cookie], [undefined, undefined]);
    answer(request, response, requests.length);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, requests };
}

/** What a service says with a 404. */
const NOT_FOUND = { code: 'ResourceNotFound' };

/** An auth service like Firefox CI's, which lists its roles and gives one client, but does not list clients. */
function withUnlistedClients(t, roles = ROLES) {
  return serve(t, ({ url }, response) => {
    const client = CLIENTS.find(({ clientId }) => url === `/api/auth/v1/clients/${encodeURIComponent(clientId)}`);
    const body = url === '/api/auth/v1/roles2/' ? { roles } : client;
    response.writeHead(body ? 200 : url === '/api/auth/v1/clients/' ? 403 : 404).end(JSON.stringify(body ?? NOT_FOUND));
  });
}

/** The roles and clients in a piece of advice's `grantTo`, without what it says of them. */
const placesIn = ({ grantTo }) => grantTo.map(({ roleId, clientId }) => (roleId ? { roleId } : { clientId }));

/** The text on one line, since sentences are wrapped. */
const unwrapped = text => text.replace(/\s+/g, ' ');

/** tc-admin's output for some roles and clients, which manages just those. */
function proposal(byRoleId, clients = []) {
  const resources = [
    ...rolesOf(byRoleId).map(role => ({ kind: 'Role', ...role })),
    ...clients.map(client => ({ kind: 'Client', ...client })),
  ];
  return { managed: resources.map(({ kind, roleId, clientId }) => `${kind}=${roleId ?? clientId}$`), resources };
}

module.exports = {
  CLIENTS,
  COMMAND,
  DEPLOYMENT,
  ENVIRONMENT,
  FROM,
  NOT_FOUND,
  ROLES,
  command,
  hookOn,
  inDeployment,
  placesIn,
  proposal,
  rolesOf,
  serve,
  unwrapped,
  withUnlistedClients,
};
