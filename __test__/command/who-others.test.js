'use strict';

// Those who lack a scope, but can do the same thing.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { assertAllSeen, checkInTurn, endings, joined, oneOf, pieces } = require('../support/arbitraries');
const { FROM_GITHUB, STARTS, rolesGranting } = require('../support/brute-force');
const { command, rolesOf, unwrapped } = require('../support/command');
const { questionsIn } = require('../support/questions');
const { RoleResolver, patternMatch } = require('../support/subjects').main;

const who = (byId, ...args) => {
  const clients = [{ clientId: 'bot', scopes: ['assume:bots'], disabled: true }];
  return command(['who', '--from', '-', ...args], { input: JSON.stringify({ roles: rolesOf(byId), clients }) });
};
const othersIn = async (...args) =>
  (await who(...args, '--json')).json.others.map(one => `${one.roleId ?? one.clientId} ${one.by} ${one.scopes[0]}`);

const create = (priority, pool) => `queue:create-task:${priority}:${pool}`;

test('a higher priority, or read-write, will do, and is a yes', async () => {
  const roles = { high: [create('high', 'a/*')], low: [create('low', 'a/b')], s3: ['auth:aws-s3:read-write:b/*'] };
  const { status, json } = await who(roles, create('medium', 'a/b'), '--json');
  assert.deepEqual([status, json.holders], [0, []]);
  assert.deepEqual(
    json.others.map(({ roleId, by, scopes }) => [roleId, by, scopes]),
    [['high', 'scope', [create('high', 'a/*')]]],
  );
  assert.match((await who(roles, create('medium', 'a/b'))).stdout, /^0 roles and 0 clients.\n1 other role can do/);
  for (const [question, others] of [
    [[create('low', 'a/b')], [`high scope ${create('high', 'a/*')}`]],
    [['--any', create('low', 'a/c*')], [`high scope ${create('high', 'a/*')}`]],
    [['--any', 'queue:create-task:low*'], [`high scope ${create('high', 'a/*')}`]],
    [[create('highest', 'a/b')], []],
    [['auth:aws-s3:read-only:b/c'], ['s3 scope auth:aws-s3:read-write:b/*']],
    [['auth:aws-s3:read-only:c/c'], []],
  ]) {
    assert.deepEqual(await othersIn(roles, ...question), others, String(question));
  }
});

test('`scopes` has only what makes up for what is missing', async () => {
  const roles = { both: [create('high', 'a/a'), create('low', 'a/a'), create('high', 'a/b')] };
  const question = JSON.stringify({ AllOf: [create('low', 'a/a'), create('low', 'a/b')] });
  assert.deepEqual(await othersIn(roles, question), [`both scope ${create('high', 'a/b')}`]);
});

test("each of the four scopes starts a hook, and GitHub's only for a repository", async () => {
  const roles = {
    'hook-id:app/sign': ['key'],
    bots: ['hooks:trigger-hook:app/*'],
    get: ['hooks:get-trigger-token:app/sign'],
    reset: ['hooks:reset-trigger-token:app/sign'],
    'repo:github.com/org/app:branch:main': ['github:trigger-hook:app/sign'],
    'repo:hg.example.com/app:branch:main': ['github:trigger-hook:app/sign'],
    person: ['github:trigger-hook:app/sign', 'hooks:trigger-hook:app/other', 'hooks:modify-hook:app/sign'],
  };
  assert.deepEqual(await othersIn(roles, 'key'), [
    'bots hook hooks:trigger-hook:app/*',
    'get hook hooks:get-trigger-token:app/sign',
    'repo:github.com/org/app:branch:main hook github:trigger-hook:app/sign',
    'reset hook hooks:reset-trigger-token:app/sign',
    'bot hook hooks:trigger-hook:app/*',
  ]);
  assert.match(
    unwrapped((await who(roles, 'key')).stdout),
    /do not choose all that it does: .* client bot \(disabled\)/,
  );
});

test('strangers come first, also where their starred role is a holder through a branch', async () => {
  const roles = {
    'hook-id:app/sign': ['key'],
    a: ['hooks:trigger-hook:app/sign'],
    'repo:github.com/org/app:*': ['assume:a'],
    'repo:github.com/org/app:branch:main': ['key'],
    'repo:github.com/org/web:pull-request': ['assume:a'],
    'login-identity:*': [],
    'login-identity:github/1|octo': ['assume:a'],
  };
  assert.match((await othersIn(roles, 'key'))[0], /^repo:github.com\/org\/web:pull-request /);
  const { stdout } = await who(roles, 'key');
  assert.match(stdout, /^Strangers can do the same/m);
  assert.match(
    unwrapped(stdout),
    /does: strangers, through role \S+app:\*, .* through role \S+web:pull-request, .* role a /,
  );
  assert.match(stdout, /role login-identity:\* \(only some matching ids\)/);
});

test('an endless chain of hooks is cut, and the answer says so', async () => {
  const roles = { 'hook-id:a/yyx': ['key'], 'hook-id:a/*': ['hooks:trigger-hook:a/y<..>'] };
  const { status, json } = await who({ ...roles, p: ['hooks:trigger-hook:a/x'] }, 'key', '--json');
  assert.deepEqual([status, json.others.map(({ roleId }) => roleId)], [0, ['p']]);
  assert.match(json.unchecked.join(), /chains of more than 10 hooks/);
});

test('every scope that lets someone is given, also one that a wildcard covers, and --all names its hook', async () => {
  const [wide, narrow, token] = ['trigger-hook:a/*', 'trigger-hook:a/sign', 'get-trigger-token:b/cron'].map(
    one => `hooks:${one}`,
  );
  const roles = {
    'hook-id:a/sign': [create('low', 'a/b')],
    'hook-id:b/cron': [narrow],
    sheriffs: [token, wide, 'assume:more', 'hooks:trigger-hook:c/d'],
    more: [narrow, create('high', 'a/*')],
  };
  const ask = (...args) => who(roles, create('low', 'a/b'), ...args);
  const { by, scopes } = (await ask('--json')).json.others.find(({ roleId }) => roleId === 'sheriffs');
  assert.deepEqual([by, scopes], ['scope', [create('high', 'a/*'), token, wide, narrow]]);
  assert.match((await ask()).stdout, /role sheriffs \(through 4 scopes\)/);
  assert.match(
    (await ask('--all')).stdout,
    /role sheriffs .*\n.*\n +hooks:get-trigger-token:b\/cron\n +reaches hook-id:a\/sign\n/,
  );
});

const starredOrNot = oneOf('', '', '*');
const name = joined(pieces('ab', 1), oneOf('', '', '<..>'), pieces('ab', 1), starredOrNot);
const key = joined(oneOf(...['high', 'low', 'lowest'].map(priority => create(priority, 'p/'))), name);
const start = group => joined(oneOf(...STARTS, FROM_GITHUB), oneOf(`${group}/x`), name);
const idFrom = stem => joined(oneOf(stem), pieces('ab', 2), starredOrNot);
// A hook's name starts with x, so that a parameter can be empty. Hooks in g have keys.
// Those in h start them, and are started by those in i.
const grant = fc.oneof(
  fc.tuple(idFrom('hook-id:g/x'), fc.oneof(key, key, joined(oneOf('assume:s'), name))),
  fc.tuple(idFrom('s'), key),
  fc.tuple(idFrom('hook-id:h/x'), start('g')),
  fc.tuple(idFrom('hook-id:i/x'), start('h')),
  fc.tuple(oneOf('a'), joined(oneOf(...STARTS), oneOf('g/*', 'g/xa*', 'h/*'))),
  fc.tuple(
    oneOf('a', 'b', 'c', 'anonymous', 'repo:github.com/o/a:branch:a', 'repo:github.com/o/*'),
    fc.oneof(
      key,
      start('g'),
      start('g'),
      start('h'),
      start('i'),
      oneOf('hooks:*', 'github:*', 'hooks:trigger-hook:g/xa:'),
    ),
  ),
);
const typed = fc.record({ pool: joined(oneOf('p/'), pieces('ab', 2)), isPrefix: fc.boolean() });
const HOOK_NAMES = endings('ab', 6).flatMap(end => [end, `${end}c`]);

/** Each of the others as `[id, by, the scopes that let it]`, found by trying every short hook id. */
function othersByModel(roles, resolver, clients, { pool, isPrefix }) {
  const has = (scopes, priority) => {
    const asked = create(priority, pool);
    return scopes.filter(scope => patternMatch(scope, asked) || (isPrefix && scope.startsWith(asked)));
  };
  const ofAnonymous = resolver.expand(['assume:anonymous']);
  if (!isPrefix && has(ofAnonymous, 'low').length > 0) {
    return [];
  }
  const hooks = new Set();
  const starting = (scopes, id) => {
    const actions = id.startsWith('repo:') ? [...STARTS, FROM_GITHUB] : STARTS;
    return scopes.filter(scope => actions.some(action => [...hooks].some(hook => patternMatch(scope, action + hook))));
  };
  for (const hook of [...'ghi'].flatMap(group => HOOK_NAMES.map(end => `${group}/x${end}`))) {
    const scopes = resolver.expand([`assume:hook-id:${hook}`]);
    if ([...has(scopes, 'low'), ...has(scopes, 'high'), ...starting(scopes, hook)].length > 0) {
      hooks.add(hook);
    }
  }
  const everyone = [
    ...roles.map(({ roleId }) => [roleId, [`assume:${roleId}`]]),
    ...clients.map(({ clientId, scopes }) => [clientId, [...scopes, 'assume:anonymous']]),
  ];
  return everyone.flatMap(([id, own]) => {
    const scopes = resolver.expand(own);
    const ways = [
      [id, 'scope', has(scopes, 'high')],
      [id, 'hook', starting(scopes, id)],
    ];
    return has(scopes, 'low').length > 0 ? [] : ways.filter(([, , letting]) => letting.length > 0).slice(0, 1);
  });
}

test('the others are those that trying every short hook id finds, and without their scopes they are not', async t => {
  const { ask, write } = questionsIn(t);
  const seen = { scope: 0, hook: 0, throughTwo: 0, throughThree: 0, fromGitHub: 0, client: 0, several: 0 };
  await checkInTurn(
    600,
    fc.array(grant, { minLength: 6, maxLength: 18, size: 'max' }),
    typed,
    async (grants, question) => {
      const roles = rolesGranting(grants);
      const resolver = new RoleResolver(roles);
      const clients = [{ clientId: 'bot', scopes: ['assume:a', 'assume:repo:github.com/o/a:branch:a'] }];
      async function othersAmong(listed) {
        write({ listing: { roles: listed, clients } });
        const args = [...(question.isPrefix ? ['--any'] : []), create('low', question.pool), '--from', '@listing'];
        return (await ask('who', ...args)).json.others;
      }
      const others = await othersAmong(roles);
      for (const { roleId, scopes } of others.filter(one => ['a', 'b', 'c'].includes(one.roleId))) {
        const revoked = role => ({ ...role, scopes: role.scopes.filter(scope => !scopes.includes(scope)) });
        const left = await othersAmong(roles.map(role => (role.roleId === roleId ? revoked(role) : role)));
        assert.ok(!left.some(one => one.roleId === roleId), roleId);
        seen.several += Number(scopes.length > 1);
      }
      const expected = othersByModel(roles, resolver, clients, question);
      assert.deepEqual(
        others.map(one => `${one.roleId ?? one.clientId} ${one.by}`).sort(),
        expected.map(([id, by]) => `${id} ${by}`).sort(),
      );
      for (const {
        roleId,
        clientId,
        by,
        scopes: [scope],
      } of others) {
        assert.ok(expected.find(([id]) => id === (roleId ?? clientId))[2].includes(scope), scope);
        seen[by]++;
        seen.throughTwo += Number(scope.includes(':h/'));
        seen.throughThree += Number(scope.includes(':i/'));
        seen.fromGitHub += Number(scope.startsWith('github:'));
        seen.client += Number(clientId !== undefined);
      }
    },
  );
  assertAllSeen(seen);
});

test('check is about the scope as typed, and says so where a stronger one is held', async () => {
  const check = held => command(['check', '--scope', held, create('low', 'a/b')]);
  const [stronger, weaker] = await Promise.all([check(create('high', 'a/*')), check(create('lowest', 'a/*'))]);
  assert.match(stronger.stderr, /higher priority/);
  assert.doesNotMatch(stronger.stdout, /wrong pool/);
  assert.doesNotMatch(weaker.stderr, /higher priority/);
});

test('who warns of a question that no request can need', async () => {
  const { stderr } = await who({}, '--any', 'queue:create-task:app/*');
  assert.match(stderr, /no request can need.*queue:create-task:<priority>:app\/\*/);
  assert.equal((await who({}, '--any', 'queue:create-task:l')).stderr, '');
});
