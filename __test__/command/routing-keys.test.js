'use strict';

// Someone starts a hook that is bound to the queue if they can create a task whose keys match its pattern.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { eachCaseInTurn } = require('../support/cases');
const { command, hookOn, unwrapped } = require('../support/command');
const { gateFor } = require('../support/gate');

const PULL_REQUEST = 'repo:github.com/org/app:pull-request';
const [COMPLETED, RESOLVED] = ['task-completed', 'task-group-resolved'].map(name => `taskcluster-queue/v1/${name}`);
const SIGNER = { 'hook-id:a/sign': ['key'] };

const signerOn = (exchange, pattern, scopes = []) => ({
  roles: { ...SIGNER, [PULL_REQUEST]: scopes },
  hooks: [hookOn('a/sign', exchange, pattern)],
});
const granting = (...scopes) => ({ roles: { [PULL_REQUEST]: scopes } });

test('the gate, who and the advice agree on which scope sends the message', async t => {
  const task = 'Ab3dEf6hQ1iKlMn0pQrStg';
  await eachCaseInTurn(
    [
      [COMPLETED, 'route.app.done', 'queue:route:app.*', 'queue:route:app.preview.*'],
      [COMPLETED, 'route.*.done', 'queue:route:web.d*', 'queue:route:web.app.done'],
      [COMPLETED, 'route.#.done', 'queue:route:done', 'queue:route:done.later'],
      [RESOLVED, '#.app-level-3.#', 'queue:scheduler-id:app-level-3', 'queue:scheduler-id:app-level-1'],
      [RESOLVED, '#.app-level-3.#', 'queue:scheduler-id:app-*', 'queue:route:app-level-3'],
      [COMPLETED, 'primary.*.*.*.*.app.signer.#', 'queue:create-task:low:app/*', 'queue:create-task:low:other/signer'],
      [COMPLETED, `primary.${task}.#`, 'queue:create-task:low:web/ci', 'queue:route:*'],
    ],
    async ([exchange, pattern, starts, doesNot]) => {
      for (const [scope, isOpen] of [
        [starts, true],
        [doesNot, false],
      ]) {
        const gate = gateFor(t, signerOn(exchange, pattern), granting(scope));
        const ask = async (...args) => (await command([...args, '--json'], { cwd: gate.cwd })).json;
        const { status, json } = await gate('--only-scopes', 'key', '--json');
        const who = await ask('who', 'key', '--from', 'new');
        const { advice } = await ask('check', 'more', '--role', 'hook-id:a/sign', '--from', 'new');
        const step = { starter: PULL_REQUEST, scope, exchange: `exchange/${exchange}`, hook: 'hook-id:a/sign' };
        assert.deepEqual(
          [status, json.steps, who.strangers, who.mayBeOpen, advice.grantTo[0].openToStrangers],
          isOpen ? [1, [step], ['hook-id:a/sign'], [], true] : [0, [], [], [], false],
        );
      }
    },
  );
});

test('the text names the scope and the hook', async t => {
  const gate = gateFor(t, signerOn(COMPLETED, 'route.app.done'), granting('queue:route:app.*'));
  assert.match(unwrapped((await gate()).stdout), /hook-id:a\/sign \+ key .*queue:route:app\.\*/);
});

test('a hook that no stranger can fire may gain, and one that they can may not', async t => {
  await eachCaseInTurn(
    [
      ['queue:route:other', 0],
      ['queue:route:app.done', 1],
    ],
    async ([scope, expected]) => {
      const gate = gateFor(t, signerOn(COMPLETED, 'route.app.done', [scope]), {
        roles: { 'hook-id:a/sign': ['more'] },
      });
      assert.equal((await gate()).status, expected);
    },
  );
});

test("what depends on a worker's name is a doubt, and accepting that does not accept a certainty", async t => {
  const [other, meant] = ['queue:create-task:low:web/ci', 'queue:create-task:low:app/signer'];
  const side = scopes => signerOn(COMPLETED, 'primary.#.app.signer.#', scopes);
  const ok = ['--only-scopes', 'key', '--accepted', 'ok'];
  const doubt = gateFor(t, side([]), granting(other));
  const { json } = await doubt(...ok, '--update-accepted', '--json');
  assert.deepEqual([json.strangerGains[0].uncertain, json.steps[0].uncertain], [true, true]);
  const who = await command(['who', 'key', '--from', 'new', '--json'], { cwd: doubt.cwd });
  assert.deepEqual([who.json.strangers, who.json.mayBeOpen.length], [[], 1]);

  const certainty = gateFor(t, side([other]), granting(other, meant));
  const failed = await certainty('--only-scopes', 'key', '--accepted', `${doubt.cwd}/ok`, '--json');
  assert.deepEqual([failed.status, failed.json.steps.map(({ scope }) => scope)], [1, [meant]]);
});

test('the advice warns that a route would start a hook with more scopes', async t => {
  const { cwd } = gateFor(t, signerOn(COMPLETED, 'route.app.done'), {});
  const check = route => command(['check', `queue:route:${route}`, '--role', PULL_REQUEST, '--from', 'old'], { cwd });
  assert.match((await check('app.done')).stdout, /a\/sign/);
  assert.doesNotMatch((await check('app.other')).stdout, /a\/sign/);
});

test("an edit to a hook's bindings is among the edits, also when it opens nothing", async t => {
  const { cwd } = gateFor(t, signerOn(COMPLETED, 'route.a'), { hooks: [hookOn('a/sign', COMPLETED, 'route.b')] });
  const diff = (...args) => command(['diff', 'old', 'new', ...args], { cwd });
  const { status, stdout } = await diff();
  assert.equal(status, 0);
  assert.match(stdout, /hook a\/sign adds 1 binding and removes 1 binding\n.*\+ \S+ route\.b .*\n.*- \S+ route\.a /);
  assert.deepEqual(
    (await diff('--json')).json.edits.map(({ hook }) => hook),
    ['a/sign'],
  );
});
