'use strict';

// Runs the tests in __test__ on each engine, or those in a folder of it, on the Node that TEST_NODE
// names or else on this one.

const fs = require('node:fs');
const path = require('node:path');
const { ROOT, installDependencies, main, run } = require('./tools');
const { NEEDS, hasWasm } = require('./wasm');

const { TASKCLUSTER_LIB_SCOPES_ENGINE: forced, TEST_NODE: node, TEST_PACKAGE: subject = ROOT } = process.env;

/**
 * @param {string} folder
 * @param {string} [engine]
 */
function runTests(folder, engine) {
  const names = fs.readdirSync(path.join(ROOT, folder)).filter(name => name.endsWith('.test.js'));
  const files = names.map(name => path.join(folder, name));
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
  if (process.argv[2]) {
    const folder = path.join('__test__', process.argv[2]);
    installDependencies(path.join(ROOT, folder));
    runTests(folder);
    return;
  }
  for (const engine of forced ? [forced] : ['native', 'wasm']) {
    if (engine === 'wasm' && !forced && !hasWasm(subject)) {
      console.log(`Skipped the tests on WebAssembly, which needs ${NEEDS}`);
    } else {
      console.log(`Testing the ${engine} engine`);
      runTests('__test__', engine);
    }
  }
});
