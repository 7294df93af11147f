'use strict';

// Runs the JS tests, on the Node that TEST_NODE names or else on this one. With the argument `library` it runs only the
// library's, with `command` only the command's, and with `toolchain` those of what is shipped.

const fs = require('node:fs');
const path = require('node:path');
const { ROOT, installDependencies, main, run } = require('./tools');
const { NEEDS, hasWasm } = require('./wasm');

const { TASKCLUSTER_LIB_SCOPES_ENGINE: forced, TEST_NODE: node, TEST_PACKAGE: subject = ROOT } = process.env;

const scale = process.env.TEST_SCALE ?? (process.env.TEST_FULL ? '1' : '0.1');

/**
 * @param {string[]} folders in __test__
 * @param {NodeJS.ProcessEnv} [settings]
 */
function runTests(folders, settings) {
  const files = folders
    .map(folder => path.join('__test__', folder))
    .flatMap(folder => fs.readdirSync(path.join(ROOT, folder)).map(name => path.join(folder, name)))
    .filter(file => file.endsWith('.test.js'));
  /** @type {import('node:child_process').SpawnSyncOptions} */
  const options = { stdio: 'inherit', env: { ...process.env, ...settings } };
  if (node) {
    // `--test` needs process.execPath, which is wrong when Node is started through a wrapper.
    files.forEach(file => run(node, ['--test-reporter=spec', file], options));
  } else {
    run(process.execPath, ['--test', '--test-reporter=spec', '--test-concurrency=3', ...files], options);
  }
}

function testLibrary() {
  for (const engine of forced ? [forced] : ['native', 'wasm']) {
    if (engine === 'wasm' && !forced && !process.env.REQUIRE_TOOLS && !hasWasm(subject)) {
      console.log(`Skipped the tests on WebAssembly, which needs ${NEEDS}`);
      continue;
    }
    console.log(`Testing the ${engine} engine`);
    runTests(['library'], { TASKCLUSTER_LIB_SCOPES_ENGINE: engine, TEST_SCALE: scale });
  }
}

function testCommand() {
  if (!process.env.TEST_COMMAND) {
    // With the same packages as the Rust tests, so that it shares what they have built.
    run('cargo', ['build', '--locked', '--workspace', '--exclude=taskcluster-lib-scopes', '--all-targets']);
  }
  console.log('Testing the command');
  runTests(['command', 'docs'], { TEST_SCALE: scale });
}

function testToolchain() {
  installDependencies(path.join(ROOT, '__test__/toolchain'));
  runTests(['toolchain']);
}

/** @type {Record<string, () => void>} */
const PARTS = { library: testLibrary, command: testCommand, toolchain: testToolchain };

main(() => (process.argv[2] ? [process.argv[2]] : ['library', 'command']).forEach(part => PARTS[part]()));
