'use strict';

// Brings a checkout up to date: dev dependencies, and then the addon.

const { build, requireRust } = require('./build');
const { ROOT, installDependencies, main } = require('./tools');

main(() => {
  requireRust();
  installDependencies(ROOT);
  build();
});
