'use strict';

// Follows docs/install.md: switches a service over to an older tarball, and then upgrades it.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { version } = require('../../package.json');
const { succeed } = require('../support/child');
const { ROOT, temporaryFolder } = require('../support/folders');
const { INSTALLERS, TARBALL, YARN_SETTINGS, name } = require('./service');

const OLDER = '11.0.99';
const PAGE = fs.readFileSync(path.join(ROOT, 'docs/install.md'), 'utf8');
const [NPM_MANIFEST, YARN_MANIFEST] = Array.from(PAGE.matchAll(/^```json\n(.*?)^```$/gms), ([, json]) => json);
const [CHECK] = PAGE.match(/^node -p .*/m);

/** A package of our name that says that it is old. */
function olderTarball(t) {
  const cwd = temporaryFolder(t, {
    'package/package.json': { name, version: OLDER },
    'package/index.js': "exports.engine = 'old';",
  });
  succeed('tar', ['-czf', 'older.tgz', 'package'], { cwd });
  return path.join(cwd, 'older.tgz');
}

for (const [installer, manifest] of Object.entries({ npm: NPM_MANIFEST, yarn: YARN_MANIFEST })) {
  test(`${installer} upgrades it, also for a dependency, and the check shows that`, t => {
    const cwd = temporaryFolder(t, {
      '.yarnrc.yml': YARN_SETTINGS,
      'api/package.json': { name: 'api', version: '1.0.0', dependencies: { [name]: '^11.0.0' } },
      'api/index.js': `module.exports = require('${name}').engine;`,
    });
    function switchTo(number, tarball) {
      const documented = manifest.replaceAll('<version>', number);
      const { dependencies, ...rest } = JSON.parse(documented);
      const all = { name: 'service', ...rest, dependencies: { api: 'file:api', [name]: '^11.0.0', ...dependencies } };
      fs.writeFileSync(path.join(cwd, 'package.json'), JSON.stringify(all));
      const vendored = path.join(cwd, documented.match(/file:(.*?\.tgz)/)[1]);
      fs.rmSync(path.dirname(vendored), { recursive: true, force: true });
      fs.cpSync(tarball, vendored);
      INSTALLERS[installer](cwd);
    }
    const loaded = () => [CHECK, `node -p "require('api')"`].map(line => succeed('sh', ['-c', line], { cwd }));

    switchTo(OLDER, olderTarball(t));
    assert.deepEqual(loaded(), [`${OLDER} old`, 'old']);
    switchTo(version, TARBALL);
    assert.deepEqual(loaded(), [`${version} native`, 'native']);
    if (installer === 'npm') {
      succeed('npm', ['ci', '--ignore-scripts', '--offline', '--install-links'], { cwd });
      assert.deepEqual(loaded(), [`${version} native`, 'native']);
    }
  });
}
