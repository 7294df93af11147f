'use strict';

// A .taskcluster.yml may come from a stranger's pull request.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { eachCaseInTurn } = require('../support/cases');
const { command, rolesOf } = require('../support/command');
const { temporaryFolder } = require('../support/folders');
const { BASICS, DAILY, checkFile, hookWith, taskWith } = require('../support/templates');

const aliases = (first, levels, width) =>
  [
    'version: 1',
    'tasks:',
    `  - &a0 ${first}`,
    ...Array.from({ length: levels }, (_, at) => `  - &a${at + 1} [${Array(width).fill(`*a${at}`)}]`),
  ].join('\n');
const nested = (open, inner, close, depth) => open.repeat(depth) + inner + close.repeat(depth);
const HUGE = { $eval: 'range(0, 1000000000)' };

test('a file that is over a limit is exit 2, and says which', async t => {
  await eachCaseInTurn(
    [
      [aliases('x', 30, 9), /over the limit.*alias/s],
      [aliases('x'.repeat(500_000), 1, 10_000), /over the limit.*alias/s],
      [`version: 1\ntasks: ${nested('[', '', ']', 100_000)}`, /over the limit.*levels/s],
      [`{"version": 1, "tasks": ${nested('[', '', ']', 100_000)}}`, /recursion limit/],
      [`version: 1\n#${'x'.repeat(1_000_000)}`, /over the limit of 1 MB/],
      [[{ $eval: nested('[', '1', ']', 40) }], /over the limit of 3 seconds/],
      [[{ $eval: nested('(', '1', ')', 100_000) }], /nests too deeply/],
      [[HUGE], /memory/],
      [[{ $map: { $eval: 'range(0, 100)' }, 'each(x)': 'x'.repeat(50_000) }], /over the limit of 4 MB/],
    ],
    async ([file, cause]) => {
      const { status, stdout, stderr } = await checkFile(t, file);
      assert.deepEqual([status, stdout], [2, '']);
      assert.match(stderr, cause);
    },
  );
});

test('a hook that is over a limit is not checked, and the others are', async t => {
  const cwd = temporaryFolder(t, {
    hooks: [hookWith('huge', HUGE, DAILY), hookWith('fine', taskWith(), DAILY)],
    roles: rolesOf({ 'hook-id:app/*': BASICS }),
  });
  const { status, json } = await command(['check', '--task', 'hooks', '--from', 'roles', '--json'], { cwd });
  assert.deepEqual([status, json.hooks.map(({ granted }) => granted)], [2, [null, true]]);
  assert.match(json.unchecked.join(), /app\/huge.*memory/);
});
