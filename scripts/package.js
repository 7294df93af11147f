'use strict';

// Writes the tarball that services install. It carries its binaries and has no install step.

const fs = require('node:fs');
const path = require('node:path');
const { parseArgs } = require('node:util');
const { textToBytes } = require('../js/engine/module-text');
const { requirePackages } = require('./debian');
const { buildForMusl } = require('./musl');
const { NOTICES_FILE, notices } = require('./notices');
const { requireNoHomeFolder } = require('./shipping');
const { ROOT, main, output, run } = require('./tools');
const { NEEDS, WASM_FILE, buildWasm, missingForWasm } = require('./wasm');

const STAGE = path.join(ROOT, 'target/package');
const GLIBC_BINARY = 'taskcluster-lib-scopes.linux-x64-gnu.node';
const MUSL_BINARY = 'taskcluster-lib-scopes.linux-x64-musl.node';

/**
 * Copies the package's files without the checkout's `prepare` script, which builds from source.
 * @param {Record<string, string>} binaries where each comes from, by its name in the package
 */
function stage(binaries) {
  const manifest = JSON.parse(fs.readFileSync(path.join(ROOT, 'package.json'), 'utf8'));
  fs.rmSync(STAGE, { recursive: true, force: true });
  for (const file of [
    ...manifest.files.filter((/** @type {string} */ name) => !['*.node', WASM_FILE].includes(name)),
    'README.md',
    'LICENSE',
  ]) {
    fs.cpSync(path.join(ROOT, file), path.join(STAGE, file), { recursive: true });
  }
  Object.entries(binaries).forEach(([name, from]) => fs.copyFileSync(from, path.join(STAGE, name)));
  requirePackages(missingForWasm, `cannot build WebAssembly. It needs ${NEEDS}`);
  fs.writeFileSync(path.join(STAGE, WASM_FILE), buildWasm());
  Object.keys(binaries).forEach(name => requireNoHomeFolder(name, fs.readFileSync(path.join(STAGE, name))));
  requireNoHomeFolder(WASM_FILE, Buffer.from(textToBytes(require(path.join(STAGE, WASM_FILE)))));
  fs.writeFileSync(path.join(STAGE, NOTICES_FILE), notices('Cargo.toml'));
  // The lockfile may name no member of the workspace that is absent. This keeps every other version.
  run('cargo', ['update', '--workspace', '--offline', '--quiet'], { cwd: STAGE });
  const shipped = {
    ...manifest,
    files: [...manifest.files, NOTICES_FILE],
    scripts: { build: manifest.scripts.build },
    devDependencies: undefined,
  };
  fs.writeFileSync(path.join(STAGE, 'package.json'), `${JSON.stringify(shipped, null, 2)}\n`);
}

main(() => {
  // `--add` takes binaries that were built on other platforms.
  const { values, positionals } = parseArgs({ options: { add: { type: 'boolean' } }, allowPositionals: true });
  if (positionals.length > 0 !== Boolean(values.add)) {
    throw new Error('usage: npm run package [-- --add <binary>...]');
  }
  if (!output('cargo', ['-vV'])?.includes('host: x86_64-unknown-linux-gnu')) {
    throw new Error('cannot build the glibc binary: that takes Rust on x86-64 Linux with glibc, such as Debian 12');
  }
  stage({
    ...Object.fromEntries(positionals.map(file => [path.basename(file), file])),
    [GLIBC_BINARY]: path.join(ROOT, GLIBC_BINARY),
    [MUSL_BINARY]: buildForMusl(),
  });
  run('npm', ['pack', '--silent', '--pack-destination', ROOT], { cwd: STAGE, stdio: ['ignore', 1, 2] });
});
