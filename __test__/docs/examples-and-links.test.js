'use strict';

// The examples and links of the README and docs/.

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { pathToFileURL } = require('node:url');
const { eachCase } = require('../support/cases');
const { NODE, succeed } = require('../support/child');
const { COMMAND, ENVIRONMENT } = require('../support/command');
const { PACKAGE, ROOT, temporaryFolder } = require('../support/folders');
const { main, reference, v1 } = require('../support/subjects');
const { needsTools } = require('../support/tools');

const pagesIn = folder => fs.readdirSync(path.join(PACKAGE, folder)).filter(name => name.endsWith('.md'));
const PAGES = ['README.md', 'CHANGELOG.md', 'CONTRIBUTING.md', ...pagesIn('docs').map(name => `docs/${name}`)];

const read = page => fs.readFileSync(path.join(PACKAGE, page), 'utf8');
const blocksIn = language =>
  PAGES.flatMap(page =>
    [...read(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\`$`, 'gms'))].map(([, block]) => [page, block]),
  );

test('each console block prints what it shows', needsTools('bash'), t => {
  // Some examples write a file, which the next one reads.
  const cwd = temporaryFolder(t);
  fs.cpSync(path.join(PACKAGE, 'examples'), path.join(cwd, 'examples'), { recursive: true });
  const env = { ...ENVIRONMENT, COMMAND };
  const examples = blocksIn('console').flatMap(([page, block]) =>
    block
      .split(/^\$ /m)
      .slice(1)
      .map(one => [page, one]),
  );
  assert.ok(examples.length >= 8);
  for (const [page, example] of examples) {
    const [, typed, shown] = example.match(/^((?:.*\\\n)*.*)\n([^]*)/);
    const script = `exec 2>&1; taskcluster-scopes() { "$COMMAND" "$@"; }; ${typed}`;
    const { stdout } = spawnSync('bash', ['-c', script], { cwd, env, encoding: 'utf8' });
    assert.equal(stdout, shown, `${page}: ${typed}`);
  }
});

/** A call that starts a line, and then its result in a comment, on that line or the next ones. */
const RESULT = /^(\w[\w.]*\(.*\));\s\/\/ ((?:[[{'\d-]|true|false).*(?:\n\/\/ .*)*)/gm;

test('each function has a line in the README, and an example with its result in the API', () => {
  const called = Array.from(read('docs/api.md').matchAll(RESULT), ([, call]) => call.split('(')[0]);
  const isAbsent = name => !called.includes(name) || !read('README.md').includes(`| \`${name}(`);
  assert.deepEqual(Object.keys(reference).filter(isAbsent), []);
});

test('each result in a JS example is what the call returns', () => {
  let results = 0;
  for (const [page, block] of blocksIn('js').filter(([, block]) => block.match(RESULT))) {
    const body = block.replace(RESULT, (_, call, value) => `check(${call}, ${value.replaceAll('\n//', '')});`);
    const check = (actual, expected) => (results++, assert.deepEqual(actual, expected, `${page}: ${block}`));
    const names = { ...main, check, require: () => main, console: { log() {} } };
    new Function(...Object.keys(names), `{${body}}`)(...Object.values(names));
  }
  assert.ok(results >= 10, `${results} results`);
});

test('each row of the differences holds, on both sides', () => {
  const libraries = { 'The original': reference, Here: main, 'Main entry': main, '`/v1`': v1 };
  const codeIn = cell => cell.match(/`(.*?)`/)[1];
  function outcome(code, library) {
    try {
      return new Function(...Object.keys(library), code)(...Object.values(library));
    } catch (error) {
      return error.name;
    } finally {
      delete Object.prototype.AllOf;
    }
  }
  const tables = read('docs/differences.md').match(/(?:^\|.*\n)+/gm);
  assert.equal(tables.length, 4);
  for (const table of tables) {
    const [[, ...sides], , ...rows] = table.match(/.+/g).map(row => row.slice(2, -2).split(' | '));
    for (const [call, ...results] of rows) {
      const setUp = call.match(/ after `(.*?)`/)?.[1] ?? '';
      results.map(codeIn).forEach((result, i) => {
        const expected = result.endsWith('Error') ? result : new Function(`return ${result}`)();
        assert.deepEqual(outcome(`${setUp}; return ${codeIn(call)}`, libraries[sides[i]]), expected, call);
      });
    }
  }
});

test('the steps for the auth service make a module that expands, sorts its argument, and rebuilds only for roles', async () => {
  const steps = [...read('docs/roles.md').matchAll(/^ {3}```js\n(.*?)^ {3}```$/gms)].map(([, code]) => code);
  const [imports, methods, guard] = steps;
  const source = `${imports.replace('taskcluster-lib-scopes', pathToFileURL(path.join(PACKAGE, 'index.js')))}
    export default class { ${methods} _rebuildResolver(roles) { ${guard} this._roles = roles; } }`;
  const { default: ScopeResolver } = await import(`data:text/javascript,${encodeURIComponent(source)}`);
  assert.throws(() => ScopeResolver.validateRoles([{ role_id: 'r', scopes: ['assume:r'] }]), {
    code: 'DependencyCycleError',
  });

  const service = new ScopeResolver();
  const resolverAfter = roles => (service._rebuildResolver(roles), service._resolver);
  const roles = [{ role_id: 'r', scopes: ['c'] }];
  const resolve = resolverAfter(roles);
  const scopes = ['b', 'assume:r', 'b*'];
  assert.deepEqual(resolve(scopes), ['assume:r', 'b*', 'c']);
  assert.deepEqual(scopes, ['assume:r', 'b*', 'b']);
  assert.equal(resolverAfter(roles), resolve);
  assert.deepEqual(resolverAfter([])(['assume:r']), ['assume:r']);
});

test('each link leads to a file of the package, and to a heading in it', () => {
  const anchorOf = heading =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-');
  for (const page of PAGES) {
    for (const [link, file, anchor] of read(page).matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]*))?\)/g)) {
      const target = file ? path.join(path.dirname(page), file) : page;
      assert.ok(fs.existsSync(path.join(PACKAGE, target)), `${page}: ${link}`);
      const anchors = anchor && [...read(target).matchAll(/^#+ (.*)/gm)].map(([, heading]) => anchorOf(heading));
      assert.ok(!anchor || anchors.includes(anchor), `${page}: ${link}`);
    }
  }
});

test('the policy check is strict TypeScript, and passes only if no pull request reaches the secret', t => {
  const [[, source]] = blocksIn('ts');
  const cwd = temporaryFolder(t, { 'policy.mts': source });
  fs.mkdirSync(path.join(cwd, 'node_modules'));
  fs.symlinkSync(PACKAGE, path.join(cwd, 'node_modules/taskcluster-lib-scopes'), 'junction');
  const types = ['--types', 'node', '--typeRoots', path.join(ROOT, 'node_modules/@types'), '--skipLibCheck'];
  succeed(NODE, [require.resolve('typescript/bin/tsc'), '--strict', '--module', 'node16', ...types, 'policy.mts'], {
    cwd,
  });
  const REPO = 'repo:github.com/org/app';
  const SECRET = 'secrets:get:project/app/release/key';
  const sound = { [`${REPO}:branch:main`]: [SECRET], [`${REPO}:*`]: ['queue:route:checks'], admin: ['secrets:*'] };
  function errorsFor(roles) {
    const listing = Object.entries(roles).map(([roleId, scopes]) => ({ roleId, scopes }));
    fs.writeFileSync(path.join(cwd, 'roles.json'), JSON.stringify(listing));
    return spawnSync(NODE, ['policy.mjs'], { cwd, encoding: 'utf8' }).stderr;
  }
  assert.equal(errorsFor(sound), '');
  const ofApp = ['pull-request', 'pull-request-untrusted', '*', 'p*'].map(event => `${REPO}:${event}`);
  const ofOthers = ['org/*', 'org/docs:pull-request', 'org/docs:*', 'other/*'].map(end => `repo:github.com/${end}`);
  eachCase(['anonymous', '*', 'repo*', ...ofApp, ...ofOthers], roleId => {
    assert.match(errorsFor({ ...sound, [roleId]: [SECRET] }), /AssertionError/);
  });
  assert.match(errorsFor({ ...sound, anonymous: ['secrets:get:*'] }), /AssertionError/);
  assert.match(errorsFor({}), /AssertionError/);
  const sly = { 'q:*': ['secrets:get:<..>'], [`${REPO}:pull-request`]: ["assume:q:$'*"] };
  assert.match(errorsFor({ ...sound, ...sly }), /ReplacementPatternError/);
});
