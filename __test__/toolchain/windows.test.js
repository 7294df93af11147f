'use strict';

// The installed package on Windows's own build of Node, with Wine standing in for Windows.

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { eachCase } = require('../support/cases');
const { succeed } = require('../support/child');
const { CLIENTS, ROLES } = require('../support/command');
const { ROOT, temporaryFolder } = require('../support/folders');
const { hasTool, needs } = require('../support/tools');
const { install, name } = require('./service');

const WINDOWS_NODE = process.env.WINDOWS_NODE && path.resolve(process.env.WINDOWS_NODE);
const needsWindows = needs(
  WINDOWS_NODE && hasTool('wine') && hasTool('x86_64-w64-mingw32-gcc'),
  'set WINDOWS_NODE to a node.exe, and install what `.ci/run package` does',
);

const onWindows = file => `Z:${file.replaceAll('/', '\\')}`;

/** Rust's programs get random bytes from this library of Windows 10. Debian 12's Wine lacks it. */
const BCRYPT_PRIMITIVES = `
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T length) { return RtlGenRandom(bytes, length); }
`;

/** The command, by MinGW and Debian's Rust, which builds the standard library for it. */
function buildForWindows() {
  const [target, folder] = ['x86_64-pc-windows-gnu', path.join(ROOT, 'target/windows')];
  fs.mkdirSync(folder, { recursive: true });
  // That leaves out these two objects, which are empty on x86-64.
  for (const object of ['rsbegin.o', 'rsend.o']) {
    succeed('x86_64-w64-mingw32-gcc', ['-c', '-xc', '/dev/null', '-o', object], { cwd: folder });
  }
  const args = ['--locked', '--package=taskcluster-scopes', `--target=${target}`, `--target-dir=${folder}`];
  const env = { ...process.env, RUSTC: '/usr/bin/rustc', RUSTC_BOOTSTRAP: '1', CARGO_ENCODED_RUSTFLAGS: `-L${folder}` };
  succeed('/usr/bin/cargo', ['build', '-Zbuild-std', ...args], { cwd: ROOT, env });
  const built = path.join(folder, target, 'debug');
  const library = ['-shared', '-xc', '-', '-o', 'bcryptprimitives.dll'];
  succeed('x86_64-w64-mingw32-gcc', library, { cwd: built, input: BCRYPT_PRIMITIVES });
  return path.join(built, 'taskcluster-scopes.exe');
}

test('it runs on Windows', needsWindows, async t => {
  const cwd = install(t, { 'saved/history/Roles/all': ROLES, 'saved/clients.json': CLIENTS });
  const scratch = temporaryFolder(t);
  const env = {
    ...process.env,
    NODE_TEST_CONTEXT: undefined,
    TEST_PACKAGE: onWindows(path.join(cwd, 'node_modules', name)),
    WINEPREFIX: path.join(scratch, 'wine'),
    WINEDEBUG: '-all',
    // Otherwise Wine offers to download these two.
    WINEDLLOVERRIDES: 'mscoree,mshtml=',
  };
  // Under Wine, Node cannot write to a pipe.
  const run = (command, ...args) => {
    const log = path.join(scratch, 'output');
    const output = fs.openSync(log, 'w');
    const { status } = spawnSync(command, args, { cwd, env, stdio: ['ignore', output, output], timeout: 300_000 });
    fs.closeSync(output);
    return [status, fs.readFileSync(log, 'utf8').trim()];
  };
  const node = (...args) => run('wine', WINDOWS_NODE, ...args);
  assert.equal(run('winecfg', '-v', 'win10')[0], 0);

  await t.test('the library', () => {
    assert.deepEqual(node('-p', 'process.platform'), [0, 'win32']);
    assert.deepEqual(node('consumer.mjs'), [0, 'wasm']);
    eachCase(['original-recorded-calls.test.js', 'function-cases.test.js'], file => {
      const [status, report] = node('--test-reporter=tap', onWindows(path.join(ROOT, '__test__/library', file)));
      assert.equal(status, 0, report);
      // The recorded calls are skipped where ../shared is absent.
      assert.match(
        report,
        file.includes('recorded') && !process.env.REQUIRE_SHARED ? /^# tests [1-9]/m : /^# pass [1-9]/m,
      );
    });
  });

  await t.test('the command, with backslashes in its paths', () => {
    const binary = buildForWindows();
    const command = (...args) => run('wine', binary, ...args);
    const from = ['--from', 'saved\\history\\', '--from', onWindows(path.join(cwd, 'saved/clients.json'))];
    assert.deepEqual(command('expand', '--client', 'web/bot', '--no-anonymous', ...from), [
      0,
      'assume:team:web:ci\nqueue:create-task:low:web/*\nsecrets:get:web/ci/*',
    ]);
    assert.equal(command('check', '--role', 'root', 'other:scope', ...from)[0], 1);
    const config = onWindows(path.join(ROOT, 'examples/taskcluster.yml'));
    const roles = onWindows(path.join(ROOT, 'examples/deployment'));
    const [refused, rows] = command('check', '--task', config, '--repo', 'example/app', '--from', roles);
    assert.deepEqual([refused, /1 of 6 events/.test(rows)], [1, true], rows);
    const [status, said] = command('lint', '--from', 'saved\\absent.json');
    assert.deepEqual([status, said.split(':')[1]], [2, ' cannot read "saved\\absent.json"']);
  });
  run('wineserver', '--kill');
});
