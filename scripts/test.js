'use strict';

// Runs the JS tests, on the Node that TEST_NODE names or else on this one.

const fs = require('node:fs');
const path = require('node:path');
const { ROOT, main, run } = require('./tools');

const files = fs
  .readdirSync(path.join(ROOT, '__test__'))
  .filter(name => name.endsWith('.test.js'))
  .map(name => path.join('__test__', name));

main(() => {
  const node = process.env.TEST_NODE;
  if (node) {
    // `--test` needs process.execPath, which is wrong when Node is started through a wrapper.
    files.forEach(file => run(node, ['--test-reporter=spec', file], { stdio: 'inherit' }));
  } else {
    run(process.execPath, ['--test', '--test-reporter=spec', ...files], { stdio: 'inherit' });
  }
});
