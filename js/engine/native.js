'use strict';

// Picks the binary when the package is required: node_modules may have been installed on another system.
//
// The form of each path matters. File tracers such as ncc and nft take a file that is named from
// `__dirname` along, while bundlers, which cannot handle a binary, see no `require` of one. Nothing
// here needs `fs` or `path`, which test runners may have mocked.

/** Only orders the attempts, since some systems start to load the other libc's binary. */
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

/** @returns {import('./types').Engine} */
function loadNative() {
  const failures = [];
  for (const file of binaries()) {
    try {
      return require('node:module').createRequire(file)(file);
    } catch (error) {
      const { code, message } = Object(error);
      failures.push(`  ${file.split(/[\\/]/).pop()}: ${code === 'MODULE_NOT_FOUND' ? 'no such file' : message}\n`);
    }
  }
  const root = __dirname.replace(/[\\/]js[\\/]engine$/, '');
  throw new Error(
    `No binary loads on ${process.platform}-${process.arch} (Node ${process.version}). It tried:\n${failures.join('')}` +
      `To build one from source, install Rust (https://rustup.rs) and run:\n  npm run build --prefix "${root}"`,
  );
}

module.exports = { loadNative };
