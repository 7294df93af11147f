'use strict';

// Builds the addon for linux-x64 with musl, on a glibc machine.

const fs = require('node:fs');
const path = require('node:path');
const { crossBuild, missingRust } = require('./cross');
const { requirePackages } = require('./debian');
const { ROOT, output } = require('./tools');

const TARGET = 'x86_64-unknown-linux-musl';

/**
 * A folder with nothing but libgcc_s, which unwinds panics. musl-gcc has none, and the system's
 * library folder would bring glibc with it. Alpine's Node images have their own at run time.
 */
function libgccFolder() {
  const folder = path.join(ROOT, 'target/libgcc');
  fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(folder, { recursive: true });
  const library = fs.realpathSync(output('gcc', ['-print-file-name=libgcc_s.so.1']) ?? 'libgcc_s.so.1');
  ['libgcc_s.so', 'libgcc_s.so.1'].forEach(name => fs.symlinkSync(library, path.join(folder, name)));
  return folder;
}

/**
 * Returns the path of the library.
 * @param {string[]} [args] for cargo
 */
function buildForMusl(args = []) {
  requirePackages(
    () => [...missingRust(TARGET), ...(output('musl-gcc', ['--version']) === null ? ['musl-tools'] : [])],
    `cannot build the musl binary. It needs musl-gcc (the package musl-tools) and \`rustup target add ${TARGET}\``,
  );
  // Naming the features leaves out backtraces, which a stripped binary cannot use.
  const standardLibrary = ['-Zbuild-std=std,panic_unwind', '-Zbuild-std-features=panic-unwind'];
  return crossBuild({ target: TARGET, args, flags: ['-Clinker=musl-gcc', `-L${libgccFolder()}`] }, standardLibrary);
}

module.exports = { buildForMusl };
