'use strict';

// Installs what packaging needs. It is for the checkout alone: nothing in the tarball installs system packages.

const { output, run } = require('./tools');

/**
 * Installs what is missing where it can, as root on Debian, and otherwise says what to install.
 * @param {() => string[]} missingPackages
 * @param {string} needs
 */
function requirePackages(missingPackages, needs) {
  const packages = missingPackages();
  if (packages.length > 0 && process.getuid?.() === 0 && output('apt-get', ['--version']) !== null) {
    console.error(`Installing ${packages.join(', ')}`);
    try {
      run('apt-get', ['update']);
      run('apt-get', ['install', '--yes', '--no-remove', '--no-install-recommends', ...packages]);
    } catch (error) {
      console.error(String(error));
    }
  }
  const stillMissing = missingPackages();
  if (stillMissing.length > 0) {
    throw new Error(`${needs}.\nOn Debian 12 this is enough: apt-get install ${stillMissing.join(' ')}`);
  }
}

module.exports = { requirePackages };
