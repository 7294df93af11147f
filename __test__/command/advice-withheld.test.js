'use strict';

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { eachCaseInTurn } = require('../support/cases');
const { command, placesIn, rolesOf, unwrapped } = require('../support/command');
const { BASICS, REPO, eventsOf, when } = require('../support/templates');

const ROLES = {
  'hook-id:app/build': ['assume:hook-id:app/build-*'],
  'hook-id:app/build-report': BASICS,
  'admin:*': ['assume:team:<..>'],
  'team:web': [],
  trusted: [`assume:${REPO}:pull-request`],
  [`${REPO}:*`]: [],
};
const check = (...args) => command(['check', ...args, '--from', '-'], { input: JSON.stringify(rolesOf(ROLES)) });

test('a grant is offered exactly if the roles are still valid with it', async () => {
  await eachCaseInTurn(
    [
      ['hook-id:app/build-report', 'assume:hook-id:app/build', false],
      ['hook-id:app/build-report', 'assume:hook-id:*', false],
      ['team:web', 'assume:admin:other', false],
      ['team:web', 'assume:hook-id:app/build', true],
    ],
    async ([role, scope, isOffered]) => {
      const { advice } = (await check('--role', role, scope, '--json')).json;
      const applied = rolesOf({ ...ROLES, [role]: [...ROLES[role], scope] });
      const { status } = await command(['expand', '--role', role, '--from', '-'], { input: JSON.stringify(applied) });
      assert.deepEqual(
        [status, placesIn(advice), advice.withheld],
        isOffered ? [0, [{ roleId: role }], []] : [2, [], [{ scope, reason: 'cycle' }]],
      );
    },
  );
});

test('for a cycle the text names no place, and other scopes keep theirs', async () => {
  const question = ['--role', 'hook-id:app/build-report', 'assume:hook-id:app/build'];
  const { stdout } = await check(...question);
  assert.match(unwrapped(stdout), /refuses a cycle of roles: assume:hook-id:app\/build With it/);
  assert.doesNotMatch(stdout, /Add it to|least to grant/);
  const { advice } = (await check(...question, 'key', '--json')).json;
  assert.deepEqual([advice.grant, placesIn(advice)], [['key'], [{ roleId: 'hook-id:app/build-report' }]]);
});

test("a pull request is never told to take another event's role", async () => {
  await eachCaseInTurn(
    [
      ['pull-request-untrusted', `assume:${REPO}:pull-request`],
      ['pull-request-untrusted', 'assume:trusted'],
      ['pull-request', `assume:${REPO}:branch:main`],
    ],
    async ([event, scope]) => {
      const question = ['--role', `${REPO}:${event}`, scope];
      const { grant, grantTo, roles, withheld } = (await check(...question, '--json')).json.advice;
      const instead = `assume:${REPO}:${event}`;
      assert.deepEqual([grant, grantTo, roles, withheld], [[], [], [], [{ scope, reason: 'otherEvent', instead }]]);
      assert.match(unwrapped((await check(...question)).stdout), /should assume its own event's role: assume:/);
    },
  );
});

test('an unknown part is not covered with a wildcard for a whole action, or for other roles of repositories', async t => {
  await eachCaseInTurn(
    [
      ['secrets:get:${event.after}', 'tooWide'],
      ['${event.after}', 'tooWide'],
      ['assume:repo:github.com/${event.sender.login}/app:tag:a', 'tooWide'],
      [`assume:${REPO}:branch:\${event.ref[10:]}`, 'otherEvent'],
    ],
    async ([scope, reason]) => {
      const { on } = await eventsOf(t, [when('true', { scopes: [scope] })], { args: ['--event', 'tag:*'] });
      const { grant, withheld } = on['tag:*'].advice;
      assert.deepEqual([grant, withheld.map(one => one.reason)], [[], [reason]]);
    },
  );
});

test('if no pool is near the refused one, those that the holder may use are listed', async () => {
  await eachCaseInTurn(
    [
      ['low:other/linux', [BASICS[0]]],
      ['high:app/linux', []],
    ],
    async ([pool, pools]) => {
      const question = ['--role', 'hook-id:app/build-report', `queue:create-task:${pool}`];
      assert.deepEqual((await check(...question, '--json')).json.advice.pools, pools);
      assert.equal((await check(...question)).stdout.includes(`only these:\n  ${BASICS[0]}\n`), pools.length > 0);
    },
  );
});

test('a scope in prose keeps every character that real scopes have', async () => {
  await eachCaseInTurn(
    ['notify:irc-channel:#builds', 'notify:matrix-room:!abc:example.org', 'assume:project:<..>:a|b@c'],
    async scope => {
      const { stderr } = await command(['why'], { input: `I think that it needs ${scope}!` });
      assert.equal(stderr.match(/taskcluster-scopes who (.*)/)[1].replace(/["']/g, ''), scope);
    },
  );
});
