'use strict';

// The shell recipes of the docs, as they are written.

const assert = require('node:assert/strict');
const { execFile } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { pathToFileURL } = require('node:url');
const { succeed } = require('../support/child');
const { COMMAND, ENVIRONMENT, proposal, rolesOf, serve, withUnlistedClients } = require('../support/command');
const { PACKAGE, temporaryFolder } = require('../support/folders');
const { needsTools } = require('../support/tools');

const PULL_REQUEST = 'repo:github.com/org/app:pull-request';

function blockWith(text, page) {
  const blocks = fs.readFileSync(path.join(PACKAGE, page), 'utf8').matchAll(/```sh\n(.*?)```/gs);
  return Array.from(blocks, ([, block]) => block).find(one => one.includes(text));
}

/** Runs the block that has some text. There is no tc-admin here, so the file `generated` is its output. */
function runRecipe(text, cwd, rootUrl) {
  const script = `pip() { [[ "$*" == "install WHEEL" ]] && taskcluster-scopes() { "$COMMAND" "$@"; }; }
    tc-admin() { [[ " $* " == *" --without-secrets "* ]] && cat generated; }
    ${blockWith(text, 'docs/auditing.md')}`;
  return runScript(script, cwd, rootUrl);
}

function runScript(script, cwd, rootUrl) {
  const env = { ...ENVIRONMENT, TASKCLUSTER_ROOT_URL: rootUrl, COMMAND };
  return new Promise(resolve =>
    execFile('bash', ['-c', script], { cwd, env }, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    ),
  );
}

/** What CI starts from: the last commit of a branch that changes some files, and nothing of main. */
function shallowCheckout(t, ofMain, changed) {
  const origin = temporaryFolder(t, ofMain);
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
  const git = (...args) => succeed('git', [...author, ...args], { cwd: origin });
  git('init', '--initial-branch=main');
  git('add', '.');
  git('commit', '--message=main');
  git('switch', '--create', 'change');
  fs.cpSync(temporaryFolder(t, changed), origin, { recursive: true });
  git('add', '.');
  git('commit', '--message=change');
  const checkout = temporaryFolder(t);
  git('clone', '--depth=1', '--branch=change', pathToFileURL(origin).href, checkout);
  return checkout;
}

test('the CI step works in a shallow checkout, where clients are not listed', needsTools('bash', 'git'), async t => {
  const { url } = await withUnlistedClients(t);
  const ofMain = { 'policies.json': {}, 'accepted.json': [] };
  for (const [generated, expected] of [
    [proposal({ extra: ['secrets:get:a'] }), 0],
    [proposal({ [PULL_REQUEST]: ['assume:team:web:deploy'] }), 1],
    [proposal({ 'team:web:ci': ['assume:team:web:deploy'] }), 1],
    [proposal({}, [{ clientId: 'static/a', scopes: [] }]), 1],
    [proposal({ extra: ['a'] }, [{ clientId: 'root', scopes: ['*'] }]), 0],
  ]) {
    const { status, stderr } = await runRecipe('git fetch', shallowCheckout(t, ofMain, { generated }), url);
    assert.equal(status, expected, JSON.stringify(generated) + stderr);
  }
});

test("the CI step prints each of lint's warnings once", needsTools('bash', 'git'), async t => {
  const checkout = shallowCheckout(
    t,
    { 'policies.json': {}, 'accepted.json': [] },
    { generated: proposal({ extra: ['a*b'] }) },
  );
  const { stdout } = await runRecipe('git fetch', checkout, (await withUnlistedClients(t)).url);
  assert.equal(stdout.match(/inner-star/g).length, 1);
});

async function servePullRequestWithKey(t) {
  const deployed = JSON.stringify({ roles: rolesOf({ [PULL_REQUEST]: ['key'] }), clients: [] });
  return (await serve(t, (request, response) => response.end(deployed))).url;
}

test('the CI step takes the old policies from main', needsTools('bash', 'git'), async t => {
  const url = await servePullRequestWithKey(t);
  const ofMain = { 'policies.json': { '*': 'collaborators' }, 'accepted.json': [] };
  const generated = proposal({ extra: ['a'] });
  const statusWith = async changed => (await runRecipe('git fetch', shallowCheckout(t, ofMain, changed), url)).status;
  assert.equal(await statusWith({ generated }), 0);
  assert.equal(await statusWith({ generated, 'policies.json': { '*': 'public' } }), 1);
});

test(
  'the CI step works where main has no policies, and fails where it cannot fetch main',
  needsTools('bash', 'git'),
  async t => {
    const url = await servePullRequestWithKey(t);
    const ofMain = { generated: proposal({ extra: ['a'] }) };
    const checkoutWith = (policy, accepted) =>
      shallowCheckout(t, ofMain, { 'policies.json': { 'github.com/org/app': policy }, 'accepted.json': accepted });
    const statusIn = async checkout => (await runRecipe('git fetch', checkout, url)).status;
    assert.equal(await statusIn(checkoutWith('collaborators', [])), 0);
    assert.equal(await statusIn(checkoutWith('public', [])), 1);
    assert.equal(
      await statusIn(checkoutWith('public', [{ roleId: PULL_REQUEST, acceptsOpening: true, scopes: ['key'] }])),
      0,
    );

    const cutOff = checkoutWith('collaborators', []);
    succeed('git', ['remote', 'set-url', 'origin', path.join(cutOff, 'absent')], { cwd: cutOff });
    assert.equal(await statusIn(cutOff), 128);
  },
);

test(
  'the jq line gives each GitHub project its own policy or the default, and stops if there is none',
  needsTools('bash', 'jq'),
  async t => {
    const projects = {
      app: { repo: 'https://github.com/org/app', policy: 'collaborators' },
      others: { repo: 'https://github.com/org/*', features: { 'github-pull-request': { policy: 'public' } } },
      web: { repo: 'https://github.com/org/web.git', features: {} },
      try: { repo: 'https://hg.example.com/try' },
    };
    const cwd = temporaryFolder(t, { 'projects.json': projects });
    assert.equal((await runRecipe('jq ', cwd)).status, 0);
    assert.deepEqual(JSON.parse(fs.readFileSync(path.join(cwd, 'policies.json'), 'utf8')), {
      'github.com/org/app': 'collaborators',
      'github.com/org/*': 'public',
      'github.com/org/web': 'collaborators',
    });
    const { status, stderr } = await runRecipe('jq ', temporaryFolder(t, { 'projects.json': { try: projects.try } }));
    assert.notEqual(status, 0);
    assert.match(stderr, /no project is on GitHub/);
  },
);

test('the step for level 1 fails only if it comes to sign a release', needsTools('bash'), async t => {
  const levelOne = 'mozilla-group:active_scm_level_1';
  const { url } = await withUnlistedClients(t);
  const statusWith = async scope => {
    const generated = proposal({
      [levelOne]: ['hooks:trigger-hook:a/b'],
      'hook-id:a/b': [scope],
      releng: ['project:releng:signing:cert:release-signing'],
    });
    return (await runRecipe(levelOne, temporaryFolder(t, { generated, 'accepted-level-1.json': [] }), url)).status;
  };
  assert.equal(await statusWith('project:releng:signing:cert:dep-signing'), 0);
  assert.equal(await statusWith('project:releng:signing:cert:release-signing'), 1);
});

test('the lines in docs/tasks.md check a .taskcluster.yml, and the hooks of a change', needsTools('bash'), async t => {
  const { url } = await withUnlistedClients(t, rolesOf({ 'repo:github.com/example/app:*': ['queue:*'] }));
  const hook = { kind: 'Hook', hookGroupId: 'a', hookId: 'b' };
  for (const [scopes, expected] of [
    [[], 0],
    [['key'], 1],
  ]) {
    const task = { taskQueueId: 'app/linux', scopes };
    const { managed, resources } = proposal({ 'hook-id:a/b': ['queue:*'] });
    const cwd = temporaryFolder(t, {
      '.taskcluster.yml': { version: 1, tasks: [task] },
      generated: { managed: [...managed, 'Hook=a/b$'], resources: [...resources, { ...hook, task }] },
    });
    for (const text of ['uvx', 'tc-admin generate']) {
      const script = `uvx() { shift 3; "$COMMAND" "$@"; }; taskcluster-scopes() { "$COMMAND" "$@"; }; tc-admin() { cat generated; }
        ${blockWith(text, 'docs/tasks.md').replace('https://tc.example.com', url)}`;
      assert.equal((await runScript(script, cwd)).status, expected, text);
    }
  }
});
