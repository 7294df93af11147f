'use strict';

// Each command as a process, start-up included, on the roles and on ten times as many.

/** @import { Role } from '../index' */

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { RoleResolver } = require('..');
const { run: runTool } = require('../scripts/tools');
const { printHeader, printRow, rounded } = require('./format');
const { reportHostileLogs } = require('./hostile-logs');
const { median, milliseconds } = require('./measure');
const { rolesFrom, tenTimes } = require('./role-data');
const { reportShapes } = require('./shapes');
const { HOOKS, TASKS, TEMPLATE_ROLES, makeConfig, makeHooks } = require('./templates');

const RUNS = 5;
const LOG_LINES = 400_000;
const GRAPH_TASKS = 10_000;
const LEVEL_1 = 'mozilla-group:active_scm_level_1';
const SIGNING = 'project:releng:signing:cert:release-signing';

/**
 * As taskgraph writes it. Each task has routes of its own, and the scopes and queues of a few hundred others.
 * @param {string[]} scopes
 */
function makeGraph(scopes) {
  const entries = Array.from({ length: GRAPH_TASKS }, (_, i) => {
    const task = {
      taskQueueId: `app/pool-${i % 40}`,
      priority: ['low', 'medium', 'high'][i % 3],
      scopes: [scopes[i % scopes.length], { 'task-reference': 'docker-worker:cache:checkouts-<image>' }],
      routes: ['checks', `index.app.latest.test-${i}`, `index.app.revision.0123456789abcdef.test-${i}`],
      payload: { command: ['run-task', '--', 'test'], env: { CHUNK: String(i), NOTES: 'x'.repeat(1000) } },
    };
    return [`test-${i}`, { label: `test-${i}`, kind: 'test', dependencies: { image: 'image' }, task }];
  });
  return JSON.stringify(Object.fromEntries(entries), null, 2);
}

/**
 * A change that adds a scope to every repository's role, and the files of a gate that accepts half of that.
 * @param {readonly Role[]} roles
 */
function editEveryRepository(roles) {
  const changed = roles.map(({ roleId, scopes }, i) => ({
    roleId,
    scopes: roleId.startsWith('repo:') ? [...scopes, `secrets:get:new/${i}`] : scopes,
  }));
  const repositories = new Set(roles.flatMap(({ roleId }) => roleId.match(/(?<=^repo:)github[^:*]*(?=:)/) ?? []));
  const words = ['public', 'public_restricted', 'public', 'collaborators'];
  return {
    changed,
    policies: Object.fromEntries([...repositories].map((repository, i) => [repository, words[i % words.length]])),
    accepted: changed.filter(({ roleId }, i) => roleId.startsWith('repo:github') && i % 2 === 0),
  };
}

/**
 * tc-admin's output for some roles, with a hook for each `hook-id:` role. The first is bound to pull requests.
 * @param {readonly Role[]} roles
 */
function withHooks(roles) {
  const ids = roles.flatMap(({ roleId }) => roleId.replace(/\*$/, 'x').match(/(?<=^hook-id:).+\/.+/) ?? []);
  const hooks = ids.map((id, i) => ({
    kind: 'Hook',
    hookGroupId: id.slice(0, id.indexOf('/')),
    hookId: id.slice(id.indexOf('/') + 1),
    bindings: [{ exchange: `exchange/taskcluster-github/v1/${i === 0 ? 'pull-request' : 'push'}` }],
  }));
  const resources = [...roles.map(({ roleId, scopes }) => ({ kind: 'Role', roleId, scopes })), ...hooks];
  return JSON.stringify({ managed: ['Role=', 'Hook='], resources });
}

/**
 * Writes a listing as the auth service gives it, a change to it, and refusals. Returns each command's arguments.
 * @param {readonly Role[]} roles
 * @param {readonly Role[]} sharing as many roles, of which more list the same scopes
 * @param {string} folder
 */
function prepare(roles, sharing, folder) {
  const resolver = new RoleResolver(roles);
  const listing = roles.map(role => ({ ...role, expandedScopes: resolver.expand([`assume:${role.roleId}`]) }));
  const write = (/** @type {string} */ name, /** @type {string} */ text) => {
    fs.writeFileSync(path.join(folder, name), text);
    return path.join(folder, name);
  };
  // The worst case: the role that most others lead to changes, and one of its scopes is asked about.
  const [shared] = listing
    .slice(0, 600)
    .filter(role => role.scopes.length > 0)
    .map(role => ({ role, users: resolver.rolesGranting(`assume:${role.roleId}`).length }))
    .sort((a, b) => b.users - a.users);
  const scope = shared.role.scopes[shared.role.scopes.length - 1].replace(/\*$/, 'x');
  const changed = listing.map(role =>
    role === shared.role ? { ...role, scopes: [...role.scopes, 'new:scope'] } : role,
  );
  const allChanged = listing.map(({ roleId, scopes }, i) => ({
    roleId,
    scopes: i % 2 ? scopes : [...scopes.slice(i % 10 === 0 ? 1 : 0), `new:${i}:a`, `new:${i}:b`],
  }));
  const refusal = `This request requires Taskcluster credentials that satisfy the following scope expression:\n\`\`\`\n${scope}\n\`\`\`\n`;
  const noise = '[task 2026-01-01T00:00:00.000Z] \x1b[32mcompiling\x1b[0m a line of an ordinary log\r\n'.repeat(
    LOG_LINES / 2,
  );
  const from = ['--from', write('roles.json', JSON.stringify({ roles: listing, clients: [], hooks: [] }))];
  const holder = ['--role', shared.role.roleId];
  const graph = ['--task', write('graph.json', makeGraph(resolver.expand([`assume:${shared.role.roleId}`])))];
  const edit = editEveryRepository(roles);
  const ofRepositories = ['diff', write('repositories.json', JSON.stringify(edit.changed)), ...from];
  const gate = [...ofRepositories, '--fail-on', 'strangers'];
  const policies = ['--policies', '--old-policies'].flatMap(flag => [
    flag,
    write('policies.json', JSON.stringify(edit.policies)),
  ]);
  const accepted = ['--accepted', write('accepted.json', JSON.stringify(edit.accepted))];
  const untrusted = roles.some(({ roleId }) => roleId === LEVEL_1) ? LEVEL_1 : shared.role.roleId;
  const guarded = roles.some(({ scopes }) => scopes.includes(SIGNING)) ? SIGNING : scope.split(':')[0];
  const sidesWithHooks = [write('hooks.json', withHooks(listing)), write('hooks-changed.json', withHooks(changed))];
  const withTemplateRoles = [...from, '--from', write('more.json', JSON.stringify(TEMPLATE_ROLES))];
  const ofGraph = `check --task, ${GRAPH_TASKS.toLocaleString('en')} tasks`;
  return {
    why: ['why', write('refusal.txt', refusal), ...from],
    [`why, in a log of ${Math.round((2 * noise.length) / 1e6)} MB`]: [
      'why',
      write('log.txt', noise + refusal + noise),
      ...from,
    ],
    check: ['check', ...holder, scope, ...from],
    [`${ofGraph}, refused`]: ['check', ...graph, ...holder, ...from],
    [`${ofGraph}, granted`]: ['check', ...graph, '--scope', '*', ...from],
    [`check --task, a .taskcluster.yml of ${TASKS} tasks`]: [
      ...['check', '--task', write('config.json', JSON.stringify(makeConfig()))],
      ...['--repo', 'bench/app', ...withTemplateRoles],
    ],
    [`check --task, ${HOOKS.toLocaleString('en')} hooks`]: [
      'check',
      '--task',
      write('templates.json', JSON.stringify(makeHooks())),
      ...withTemplateRoles,
    ],
    expand: ['expand', ...holder, ...from],
    who: ['who', scope, ...from],
    'who --any, on every scope': ['who', '--any', '*', ...from],
    "who --any 'queue:*', where roles share scopes": [
      'who',
      '--any',
      'queue:*',
      '--from',
      write('sharing.json', JSON.stringify(sharing)),
    ],
    'diff, of half the roles': ['diff', write('all-changed.json', JSON.stringify(allChanged)), ...from],
    diff: ['diff', write('changed.json', JSON.stringify(changed)), ...from],
    'diff --only-holders, of every repository': [...ofRepositories, '--only-holders', 'repo:'],
    'diff --fail-on strangers, of every repository': gate,
    'The same with --policies and --accepted': [...gate, ...policies, ...accepted],
    'diff --fail-on strangers --untrusted, with hooks': [
      ...['diff', ...sidesWithHooks, '--fail-on', 'strangers'],
      ...['--untrusted', untrusted, '--only-scopes', guarded],
    ],
    lint: ['lint', ...from],
  };
}

const BINARY = path.join(__dirname, '../target/release/taskcluster-scopes');

/**
 * @param {string[]} words
 * @param {number} highestStatus
 */
function run([command, ...args], highestStatus) {
  const { status } = spawnSync(command, args, { stdio: 'ignore' });
  assert(status !== null && status <= highestStatus, [command, ...args].join(' '));
}

/**
 * @param {string[]} args
 * @param {number} [runs]
 * @param {number} [highestStatus]
 */
const time = (args, runs = RUNS, highestStatus = 1) =>
  median(Array.from({ length: runs }, () => milliseconds(() => run([BINARY, ...args], highestStatus))));

/**
 * The peak memory comes from GNU time.
 * @param {string[]} args
 * @param {string} folder
 */
function measure(args, folder) {
  const report = path.join(folder, 'kilobytes');
  run(['time', '--quiet', '--format=%M', `--output=${report}`, BINARY, ...args], 1);
  return { milliseconds: time(args), megabytes: Number(fs.readFileSync(report, 'utf8')) / 1024 };
}

/** @param {string} [file] */
function reportCommands(file) {
  runTool('cargo', ['build', '--release', '--locked', '--package=taskcluster-scopes']);
  const roles = rolesFrom(file).map(({ roleId, scopes }) => ({ roleId, scopes }));
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'scopes-bench-'));
  try {
    const [few, many] = [
      [roles, roles],
      [tenTimes(roles), tenTimes(roles, { sharesScopes: true })],
    ].map(([listed, sharing]) =>
      Object.entries(prepare(listed, sharing, folder)).map(([name, args]) => ({ name, ...measure(args, folder) })),
    );
    const columns = ['Command', `${roles.length} roles`, 'Ten times the roles', 'Memory for those'];
    printHeader('The command (target: about linear):', columns);
    few.forEach(({ name, milliseconds: taken }, i) =>
      printRow([
        name,
        `${rounded(taken)} ms`,
        `${rounded(many[i].milliseconds / taken)}×`,
        `${rounded(many[i].megabytes)} MB`,
      ]),
    );
    reportShapes(folder, args => measure(args, folder));
    reportHostileLogs(folder, time);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

module.exports = { prepare, reportCommands };
