'use strict';

// Follows docs/install.md: switches a service over to an older tarball, upgrades it, and switches it back.

const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { createInterface } = require('node:readline');
const { test } = require('node:test');
const { version } = require('../../package.json');
const { succeed } = require('../support/child');
const { ROOT, fixturePath, temporaryFolder } = require('../support/folders');
const { INSTALLERS, TARBALL, YARN_SETTINGS, name, tool } = require('./service');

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

/** A registry that has only the published 11.0.0, in a process of its own. Gives its URL. */
async function registryWithOriginal(t) {
  const cwd = temporaryFolder(t);
  fs.cpSync(path.dirname(require.resolve('original-11/package.json')), path.join(cwd, 'package'), { recursive: true });
  const manifest = { ...require('original-11/package.json'), dependencies: {} };
  fs.writeFileSync(path.join(cwd, 'package/package.json'), JSON.stringify(manifest));
  succeed('tar', ['-czf', 'original.tgz', 'package'], { cwd });
  const server = spawn(process.execPath, [fixturePath('registry.js')], { cwd, stdio: ['ignore', 'pipe', 'inherit'] });
  t.after(() => server.kill());
  const [url] = await once(createInterface(server.stdout), 'line');
  return url;
}

const [STEPS_BACK] = PAGE.match(/^## Switching back.*?^## /ms);

for (const [installer, manifest] of Object.entries({ npm: NPM_MANIFEST, yarn: YARN_MANIFEST })) {
  test(`${installer} switches back, also for a dependency, and the check shows that`, async t => {
    const documented = manifest.replaceAll('<version>', version);
    const { dependencies, ...rest } = JSON.parse(documented);
    const cwd = temporaryFolder(t, {
      '.yarnrc.yml': YARN_SETTINGS,
      'package.json': {
        name: 'service',
        ...rest,
        dependencies: { api: 'file:api', [name]: '^11.0.0', ...dependencies },
      },
      'api/package.json': { name: 'api', version: '1.0.0', dependencies: { [name]: '^11.0.0' } },
    });
    fs.cpSync(TARBALL, path.join(cwd, documented.match(/file:(.*?\.tgz)/)[1]));
    INSTALLERS[installer](cwd);

    const registry = await registryWithOriginal(t);
    const env = {
      ...process.env,
      PATH: `${path.dirname(tool('yarn'))}:${process.env.PATH}`,
      npm_config_registry: registry,
      npm_config_cache: path.join(cwd, '.cache'),
      npm_config_install_links: 'true',
      YARN_NPM_REGISTRY_SERVER: registry,
      YARN_ENABLE_NETWORK: 'true',
      YARN_ENABLE_IMMUTABLE_INSTALLS: 'false',
      YARN_UNSAFE_HTTP_WHITELIST: '127.0.0.1',
    };
    const [withNpm, withYarn, check] = Array.from(STEPS_BACK.matchAll(/^```sh\n(.*?)^```$/gms), ([, lines]) => lines);
    const run = script => succeed('sh', ['-ec', script], { cwd, env });
    const versions = () =>
      new Set(run(installer === 'npm' ? check : check.replace('npm ls', 'yarn why')).match(/11\.\d+\.\d+/g));
    assert.ok(versions().has(version));
    run(installer === 'npm' ? withNpm : withYarn);
    assert.deepEqual([...versions()], ['11.0.0']);
  });
}
