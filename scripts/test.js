'use strict';

// Runs the JS tests, on the Node that TEST_NODE names or else on this one. With the argument `library` it runs only the
// library's, and with `toolchain` those of the tarball.

const fs = require('node:fs');
const path = require('node:path');
const { ROOT, installDependencies, main, run } = require('./tools');
const { NEEDS, hasWasm } = require('./wasm');

const { TASKCLUSTER_LIB_SCOPES_ENGINE: forced, TEST_NODE: node, TEST_PACKAGE: subject = ROOT } = process.env;

/** Without this, the command is tested on the first engine only, and properties with fewer runs. */
const isFull = Boolean(process.env.TEST_FULL);
const scale = process.env.TEST_SCALE ?? (isFull ? '1' : '0.1');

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

main(() => {
  if (process.argv[2] === 'toolchain') {
    installDependencies(path.join(ROOT, '__test__/toolchain'));
    runTests(['toolchain']);
    return;
  }
  const engines = forced ? [forced] : ['native', 'wasm'];
  for (const engine of engines) {
    if (engine === 'wasm' && !forced && !process.env.REQUIRE_TOOLS && !hasWasm(subject)) {
      console.log(`Skipped the tests on WebAssembly, which needs ${NEEDS}`);
      continue;
    }
    console.log(`Testing the ${engine} engine`);
    const settings = { TASKCLUSTER_LIB_SCOPES_ENGINE: engine, TEST_SCALE: scale };
    runTests(['library'], settings);
    if (process.argv[2] !== 'library' && (isFull || engine === engines[0])) {
      // These start Node thousands of times, and need no TLS. Loading certificates would double each start.
      runTests(['command', 'docs'], { ...settings, NODE_EXTRA_CA_CERTS: undefined });
    }
  }
});
