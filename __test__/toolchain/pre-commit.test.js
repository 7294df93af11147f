'use strict';

// The configuration in docs/tasks.md, with pre-commit itself.

const assert = require('node:assert/strict');
const { execFile } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { succeed } = require('../support/child');
const { ENVIRONMENT, rolesOf, serve } = require('../support/command');
const { ROOT, temporaryFolder } = require('../support/folders');
const { BASICS, REPO } = require('../support/templates');
const { QUICK_BUILD, commitAll, gitUrl, pythonWith } = require('./checkout');

const read = file => fs.readFileSync(path.join(ROOT, file), 'utf8');

test('pre-commit checks .taskcluster.yml when that changes', async t => {
  const roles = rolesOf({ [`${REPO}:*`]: BASICS });
  const { url } = await serve(t, (request, response) => response.end(JSON.stringify({ roles, hooks: [], groups: [] })));
  const source = gitUrl(t).href;
  const configuration = read('docs/tasks.md')
    .match(/```yaml\n(.*?)```/s)[1]
    .replace('URL', source)
    .replace('REVISION', succeed('git', ['ls-remote', source, 'HEAD']).split('\t')[0])
    .replace('https://tc.example.com', url);
  const cwd = temporaryFolder(t, { '.pre-commit-config.yaml': configuration });
  commitAll(cwd);
  const preCommit = path.join(pythonWith(t, 'pre-commit'), 'pre-commit');
  const env = { ...process.env, ...QUICK_BUILD, PRE_COMMIT_HOME: temporaryFolder(t) };
  succeed(preCommit, ['install-hooks'], { cwd, env });

  function stageAndRun(file, text) {
    fs.writeFileSync(path.join(cwd, file), text);
    succeed('git', ['add', file], { cwd });
    const options = { cwd, env: { ...ENVIRONMENT, PRE_COMMIT_HOME: env.PRE_COMMIT_HOME } };
    return new Promise(done =>
      execFile(preCommit, ['run'], options, (error, stdout) => done(`${error?.code ?? 0} ${stdout}`)),
    );
  }
  const withScopes = scopes => `version: 1\ntasks:\n  - taskQueueId: app/linux\n    scopes: [${scopes}]\n`;
  assert.match(await stageAndRun('other.yml', withScopes('key')), /^0 .*Skipped/);
  assert.match(await stageAndRun('.taskcluster.yml', withScopes('')), /^0 .*Passed/);
  assert.match(await stageAndRun('.taskcluster.yml', withScopes('key')), /^1 .*Failed.*The least to grant:\n {2}key/s);
});
