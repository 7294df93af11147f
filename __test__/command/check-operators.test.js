'use strict';

// The command needs the same scopes as the tasks that js-yaml and json-e render.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { eachCaseInTurn } = require('../support/cases');
const { command } = require('../support/command');
const { fixture } = require('../support/folders');
const { ROOT_URL, lacksOf, renderWithPackages, standsFor } = require('../support/github');
const { REPO, eventsOf } = require('../support/templates');

const repository = { id: 1, name: 'app', full_name: 'example/app', html_url: 'https://github.com/example/app' };
const after = '3f2a9c41d07b3f2a9c41d07b3f2a9c41d07b3f2a';
const head = { ref: 'fix', sha: after, repo: { ...repository, id: 2 } };
const pullRequest = { action: 'opened', number: 7, pull_request: { head, draft: false, base: { repo: repository } } };

/** The event that is made up, the real one that it stands for, and what the service renders that with. */
const EVENTS = [
  ['branch:main', 'branch:main', 'github-push', { ref: 'refs/heads/main', after }],
  ['branch:*', 'branch:other', 'github-push', { ref: 'refs/heads/other', after }],
  ['tag:*', 'tag:v1', 'github-push', { ref: 'refs/tags/v1', after }],
  ['pull-request', 'pull-request', 'github-pull-request', pullRequest],
  ['release:published', 'release:published', 'github-release', { action: 'published', release: { tag_name: 'v1' } }],
];
const OPERATORS =
  'eval if then else switch match let map reduce find merge mergeDeep flatten flattenDeep sort reverse json fromNow';
const BUILT_INS =
  'fromNow min max sqrt ceil floor abs range lowercase uppercase str number lstrip rstrip strip split join defined typeof len';
const FILES = ['operators', 'expressions', 'yaml'].map(name => fixture(`samples/github/${name}.yml`));

test('the files use each operator and each function', () => {
  const isUsed = pattern => FILES.some(file => new RegExp(pattern).test(file));
  assert.deepEqual(
    OPERATORS.split(' ').filter(name => !isUsed(`\\b${name}:`)),
    [],
  );
  assert.deepEqual(
    BUILT_INS.split(' ').filter(name => !isUsed(`\\b${name}\\(`)),
    [],
  );
});

test('a real payload needs the same scopes, and a made-up one stands for those', async t => {
  const cases = FILES.flatMap(file => EVENTS.map(event => [...event, file]));
  await eachCaseInTurn(cases, async ([general, event, tasksFor, fields, file]) => {
    const payload = { ...fields, repository };
    const rendered = renderWithPackages(file, tasksFor, payload);
    const input = JSON.stringify({ tasks: rendered.tasks });
    const holder = [...rendered.scopes, `assume:${REPO}:${event}`].flatMap(scope => ['--scope', scope]);
    const expected = lacksOf((await command(['check', '--task', '-', ...holder, '--json'], { input })).json);
    assert.notEqual(expected.length, 0);
    const options = { roles: { '*': [] }, files: { payload }, env: { TASKCLUSTER_ROOT_URL: ROOT_URL } };
    for (const args of [
      ['--payload', 'payload'],
      ['--event', general],
    ]) {
      const { json } = await eventsOf(t, file, { ...options, args });
      const found = lacksOf(json.events[0]).flat(2);
      const scopes = expected.flat(2);
      const filledIn = found.map((scope, at) => (standsFor(scope, scopes[at]) ? scopes[at] : scope));
      assert.deepEqual([filledIn, json.events[0].tasks.length, json.unchecked], [scopes, expected.length, []]);
    }
  });
});

test('what the packages cannot render is not checked', async t => {
  await eachCaseInTurn(['!event.deleted', '!defined("a")', '(true && )', '"a" + 1', 'event.absent'], async $if => {
    const file = JSON.stringify({ version: 1, tasks: [{ $if, then: { taskQueueId: 'app/linux' } }] });
    assert.throws(() => renderWithPackages(file, 'github-push', { deleted: false }));
    assert.equal((await eventsOf(t, file, { args: ['--event', 'branch:main'] })).status, 2);
  });
});
