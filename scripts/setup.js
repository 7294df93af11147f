'use strict';

// Brings a checkout up to date: dev dependencies, and then the addon.

const fs = require('node:fs');
const path = require('node:path');
const { build, requireRust } = require('./build');
const { ROOT, main, run } = require('./tools');

/** @param {string} file */
const modified = file => fs.statSync(path.join(ROOT, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;

main(() => {
  requireRust();
  // npm writes its own copy of the lockfile at the end of each install.
  if (modified('node_modules/.package-lock.json') < modified('package-lock.json')) {
    run('npm', ['ci', '--ignore-scripts', '--include=dev']);
  }
  build();
});
