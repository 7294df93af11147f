'use strict';

// Runs the JS tests on each engine, on the Node that TEST_NODE names or else on this one. With the argument
// `toolchain`, it runs those of the tarball.

const fs = require('node:fs');
const path = require('node:path');
const { ROOT, installDependencies, main, run } = require('./tools');
const { NEEDS, hasWasm } = require('./wasm');

const { TASKCLUSTER_LIB_SCOPES_ENGINE: forced, TEST_NODE: node, TEST_PACKAGE: subject = ROOT } = process.env;

const ON_EACH_ENGINE = ['library', 'command', 'docs'];

/**
 * @param {string[]} folders in __test__
 * @param {string} [engine]
 */
function runTests(folders, engine) {
  const files = folders
    .map(folder => path.join('__test__', folder))
    .flatMap(folder => fs.readdirSync(path.join(ROOT, folder)).map(name => path.join(folder, name)))
    .filter(file => file.endsWith('.test.js'));
  /** @type {import('node:child_process').SpawnSyncOptions} */
  const options = { stdio: 'inherit', env: { ...process.env, TASKCLUSTER_LIB_SCOPES_ENGINE: engine } };
  if (node) {
    // `--test` needs process.execPath, which is wrong when Node is started through a wrapper.
    files.forEach(file => run(node, ['--test-reporter=spec', file], options));
  } else {
    run(process.execPath, ['--test', '--test-reporter=spec', '--test-concurrency=2', ...files], options);
  }
}

main(() => {
  if (process.argv[2] === 'toolchain') {
    installDependencies(path.join(ROOT, '__test__/toolchain'));
    runTests(['toolchain']);
    return;
  }
  for (const engine of forced ? [forced] : ['native', 'wasm']) {
    if (engine === 'wasm' && !forced && !process.env.REQUIRE_TOOLS && !hasWasm(subject)) {
      console.log(`Skipped the tests on WebAssembly, which needs ${NEEDS}`);
    } else {
      console.log(`Testing the ${engine} engine`);
      runTests(ON_EACH_ENGINE, engine);
    }
  }
});
