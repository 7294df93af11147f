'use strict';

// Runs the tests in __test__ or a folder in it, on the Node that TEST_NODE names or else on this one.

const fs = require('node:fs');
const path = require('node:path');
const { ROOT, installDependencies, main, run } = require('./tools');

const folder = path.join('__test__', process.argv[2] ?? '');
const files = fs
  .readdirSync(path.join(ROOT, folder))
  .filter(name => name.endsWith('.test.js'))
  .map(name => path.join(folder, name));

main(() => {
  if (fs.existsSync(path.join(ROOT, folder, 'package.json'))) {
    installDependencies(path.join(ROOT, folder));
  }
  const node = process.env.TEST_NODE;
  if (node) {
    // `--test` needs process.execPath, which is wrong when Node is started through a wrapper.
    files.forEach(file => run(node, ['--test-reporter=spec', file], { stdio: 'inherit' }));
  } else {
    run(process.execPath, ['--test', '--test-reporter=spec', ...files], { stdio: 'inherit' });
  }
});
