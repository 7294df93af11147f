'use strict';

// A service outside the checkout that has installed what `npm run package` wrote.

const fs = require('node:fs');
const path = require('node:path');
const { name, version } = require('../../package.json');
const { succeed } = require('../support/child');
const { ROOT, fixture, temporaryFolder } = require('../support/folders');

const TARBALL = path.join(ROOT, `${name}-${version}.tgz`);
const VENDORED = `.yarn/vendor/${path.basename(TARBALL)}`;
const GLIBC = `${name}.linux-x64-gnu.node`;
const MUSL = `${name}.linux-x64-musl.node`;
const YARN_SETTINGS =
  'nodeLinker: node-modules\nenableScripts: false\nenableNetwork: false\nenableTelemetry: false\nenableGlobalCache: false\nenableMirror: false\n';

const direct = { dependencies: { [name]: `file:${VENDORED}` } };

const toolFile = file => path.join(__dirname, 'node_modules', file);
const tool = command => toolFile(`.bin/${command}`);

const INSTALLERS = {
  npm: cwd => succeed('npm', ['install', '--ignore-scripts', '--offline', '--install-links'], { cwd }),
  yarn: cwd => succeed(tool('yarn'), ['install', '--no-immutable'], { cwd }),
};

/** Returns the service's folder. */
function install(t, files, manifest = direct, installer = 'npm') {
  const folder = temporaryFolder(t, {
    'package.json': { name: 'service', ...manifest },
    '.yarnrc.yml': YARN_SETTINGS,
    'consumer.mjs': fixture('consumer.mjs'),
    ...files,
  });
  fs.cpSync(TARBALL, path.join(folder, VENDORED));
  INSTALLERS[installer](folder);
  return folder;
}

/** Writes `dist/index.js`. Any warning fails, apart from the advice on size that a page gets. */
function webpack(cwd, settings) {
  const config = { mode: 'production', performance: false, output: { filename: 'index.js' }, ...settings };
  const script = `require(process.argv[1])(${JSON.stringify(config)}, (error, stats) => {
    console.log(error ?? stats.toString());
    process.exitCode = error || stats.hasErrors() || stats.hasWarnings() ? 1 : 0;
  })`;
  succeed(process.execPath, ['-e', script, toolFile('webpack')], { cwd });
}

module.exports = { GLIBC, INSTALLERS, MUSL, TARBALL, YARN_SETTINGS, direct, install, name, tool, toolFile, webpack };
