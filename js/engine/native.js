'use strict';

// Picks the binary when the package is required: node_modules may have been installed on another system.
//
// The form of each path matters. File tracers such as ncc and nft take a file that is named from
// `__dirname` along, while bundlers, which cannot handle a binary, see no `require` of one. Nothing
// here needs `fs` or `path`, which test runners may have mocked.

const { requireThisVersion } = require('./version.js');

/** Both binaries are tried, and this picks the first. On some systems the other libc's does not fail at once. */
function seemsToRunOnMusl() {
  try {
    return process.getBuiltinModule('node:fs').readFileSync('/proc/self/maps', 'latin1').includes('/ld-musl-');
  } catch {
    return false;
  }
}

/** This platform's binaries, under the names that napi-rs gives them. */
function binaries() {
  const { platform, arch } = process;
  if (platform !== 'linux') {
    return [`${__dirname}/../../taskcluster-lib-scopes.${platform}-${arch}${platform === 'win32' ? '-msvc' : ''}.node`];
  }
  const files =
    arch === 'x64'
      ? [
          `${__dirname}/../../taskcluster-lib-scopes.linux-x64-gnu.node`,
          `${__dirname}/../../taskcluster-lib-scopes.linux-x64-musl.node`,
        ]
      : ['gnu', 'musl'].map(libc => `${__dirname}/../../taskcluster-lib-scopes.linux-${arch}-${libc}.node`);
  return seemsToRunOnMusl() ? files.reverse() : files;
}

/**
 * In a bundle, `__dirname/../..` is some folder above the bundle, which others may be able to write to. So
 * a path is followed upwards only if this file runs as itself. ncc rewrites the paths to the bundle's own folder.
 * @param {string} file
 */
function isInThisPackage(file) {
  const { filename } = /** @type {{ filename?: string }} */ (module);
  return /[\\/]js[\\/]engine[\\/]native\.js$/.test(filename ?? '') || !file.includes('/../../');
}

/**
 * @param {NodeJS.Require} load
 * @param {string} file
 * @param {string} name
 */
function loadExactly(load, file, name) {
  // Without the file, `require` would go on to NAME.js, or to something in a folder called NAME.
  const parts = load.resolve(file).split(/[\\/]/);
  if (parts.indexOf(name) !== parts.length - 1) {
    throw new Error('no such file');
  }
  return requireThisVersion(load(file));
}

/** @returns {import('./types').Engine} */
function loadNative() {
  const files = binaries().filter(isInThisPackage);
  if (files.length === 0) {
    throw new Error('A bundle has no binary. Leave this package out of the bundle to use one.');
  }
  const failures = [];
  for (const file of files) {
    const name = file.replace(/^.*[\\/]/s, '');
    try {
      // Only directly inside a `try` does esbuild accept a module that its platform lacks.
      return loadExactly(require('node:module').createRequire(file), file, name);
    } catch (error) {
      const { code, message } = Object(error);
      if (code === 'ERR_DLOPEN_DISABLED') {
        const flags = '--no-addons, or --permission without --allow-addons';
        throw new Error(`This process may not load addons. Node was started with ${flags}.`, { cause: error });
      }
      failures.push(`  ${name}: ${code === 'MODULE_NOT_FOUND' ? 'no such file' : message}\n`);
    }
  }
  const root = __dirname.replace(/[\\/]js[\\/]engine$/, '');
  throw new Error(
    `No binary loads on ${process.platform}-${process.arch} (Node ${process.version}). It tried:\n${failures.join('')}` +
      `To build one from source, install Rust (https://rustup.rs) and run:\n  npm run build --prefix "${root}"`,
  );
}

module.exports = { loadNative };
