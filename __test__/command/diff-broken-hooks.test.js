'use strict';

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { eachCaseInTurn } = require('../support/cases');
const { NOT_FOUND, command, proposal, rolesOf, serve, unwrapped } = require('../support/command');
const { temporaryFolder } = require('../support/folders');
const { BASICS, DAILY, hookWith, takes, taskWith } = require('../support/templates');

const nightly = fields => hookWith('nightly', taskWith(fields), DAILY);
const KEY = { scopes: ['key'] };
const CACHE = 'generic-worker:cache:a';

/** A deployment whose hooks assume the role `team`. */
const sideWith = (ofTeam, hooks, ofHook = []) => ({
  roles: rolesOf({ 'hook-id:app/*': [...BASICS, 'assume:team', ...ofHook], team: ofTeam }),
  clients: [],
  hooks,
});
const compare = (t, old, proposed, ...args) =>
  command(['diff', 'old', 'new', ...args], { cwd: temporaryFolder(t, { old, new: proposed }) });

test('a hook is broken if its task lacks a scope and did not before, which check then refuses', async t => {
  const cached = nightly({ scopes: ['assume:team'], payload: { mounts: [{ cacheName: 'a' }] } });
  const both = nightly({ scopes: ['key', 'never'] });
  await eachCaseInTurn(
    [
      [sideWith(['key'], [nightly(KEY)]), sideWith([], [nightly(KEY)]), 'key'],
      [sideWith([], [nightly()]), sideWith([], [nightly(KEY)]), 'key'],
      [sideWith(['key'], [both]), sideWith([], [both]), 'key'],
      [sideWith([CACHE], [cached], [CACHE]), sideWith([], [cached], [CACHE]), CACHE],
      [sideWith(['key'], [nightly(KEY)]), sideWith([], [nightly()])],
      [sideWith(['key', 'other'], [nightly(KEY)]), sideWith(['key'], [nightly(KEY)])],
      [sideWith(['key'], [nightly(KEY)]), sideWith([], [])],
    ],
    async ([old, proposed, missing]) => {
      const { json } = await compare(t, old, proposed, '--json');
      assert.deepEqual([json.brokenHooks, json.notes], [missing ? [{ hook: 'app/nightly', missing }] : [], []]);
      if (proposed.hooks.length > 0) {
        const cwd = temporaryFolder(t, { proposed });
        assert.equal((await command(['check', '--task', 'proposed'], { cwd })).status, missing ? 1 : 0);
      }
    },
  );
});

test('a scope with a part of the payload breaks a hook only if no payload is left that works', async t => {
  const hooks = [hookWith('a', taskWith({ routes: ['app.${payload.a}'] }), takes({ a: { type: 'string' } }))];
  const keeping = async kept =>
    (await compare(t, sideWith(['queue:route:app.*'], hooks), sideWith(kept, hooks), '--json')).json;
  assert.deepEqual((await keeping([])).brokenHooks, [{ hook: 'app/a', missing: 'queue:route:app.${payload.a}' }]);
  const { brokenHooks, notes } = await keeping(['queue:route:app.some']);
  assert.deepEqual([brokenHooks, notes.map(note => note.split(': ')[1])], [[], ['that depends on the payload']]);
});

test('it is in the text and within the limits, and changes no verdict', async t => {
  const sides = [sideWith(['key'], [nightly(KEY)]), sideWith([], [nightly(KEY)])];
  await eachCaseInTurn(
    [
      [['--fail-on', 'strangers'], true],
      [['--fail-on', 'gain', '--only-holders', 'hook-id:app/'], true],
      [['--fail-on', 'gain', '--only-holders', 'team'], false],
      [['--fail-on', 'gain', '--only-scopes', 'queue:'], false],
    ],
    async ([args, isShown]) => {
      const { status, stdout } = await compare(t, ...sides, ...args);
      assert.deepEqual([status, /It breaks 1 hook.*: hook app\/nightly key/.test(unwrapped(stdout))], [0, isShown]);
    },
  );
  assert.equal((await compare(t, sideWith([], [nightly()]), sides[1], '--fail-on', 'change')).status, 0);
});

test('only a hook that the change touches is rendered, and one that cannot be is a note', async t => {
  const hooks = [
    hookWith('a', { $eval: 'absent' }, DAILY),
    { ...hookWith('b', { $eval: 'absent' }, DAILY), hookGroupId: 'other' },
  ];
  await eachCaseInTurn(
    [
      [hooks, /^whether the change breaks the hook "app\/a" is not known: no task could be rendered from it$/],
      [undefined, /^whether the change breaks the hook "app\/<..>" is not known: the hooks were not given$/],
    ],
    async ([given, note]) => {
      const { status, json } = await compare(
        t,
        sideWith(['key'], given),
        sideWith([], given),
        '--fail-on',
        'gain',
        '--json',
      );
      assert.deepEqual([status, json.brokenHooks], [0, []]);
      assert.match(json.notes.join('\n'), note);
    },
  );
});

test("a hook that tc-admin's output leaves alone is fetched from the deployment", async t => {
  const { roles, hooks } = sideWith(['key'], [nightly(KEY)]);
  const replies = {
    'auth/v1/roles2/': { roles },
    'auth/v1/clients/': { clients: [] },
    'hooks/v1/hooks/app': { hooks },
  };
  const { url } = await serve(t, (request, response) => {
    const body = replies[request.url.slice('/api/'.length)];
    response.writeHead(body ? 200 : 404).end(JSON.stringify(body ?? NOT_FOUND));
  });
  const { json } = await command(['diff', '-', '--root-url', url, '--json'], {
    input: JSON.stringify(proposal({ team: [] })),
  });
  assert.deepEqual(json.brokenHooks, [{ hook: 'app/nightly', missing: 'key' }]);
});
