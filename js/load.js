'use strict';

// Picks the binary when the package is required: node_modules may have been installed on another system.

const fs = require('node:fs');
const path = require('node:path');

const ROOT = path.join(__dirname, '..');

/** Only orders the attempts, since some systems start to load the other libc's binary. */
function seemsToRunOnMusl() {
  try {
    return fs.readFileSync('/proc/self/maps', 'latin1').includes('/ld-musl-');
  } catch {
    return false;
  }
}

/** This platform's binaries, under the names that napi-rs gives them. */
function binaries() {
  const prefix = `taskcluster-lib-scopes.${process.platform}-${process.arch}`;
  const names = fs
    .readdirSync(ROOT)
    .filter(name => /^(-\w+)?\.node$/.test(name.slice(prefix.length)) && name.startsWith(prefix));
  const musl = names.length > 1 && seemsToRunOnMusl();
  const isLikely = (/** @type {string} */ name) => name.includes('-musl') === musl;
  return [...names.filter(isLikely), ...names.filter(name => !isLikely(name))];
}

/** @returns {import('./addon').Addon} */
function load() {
  const failures = [];
  for (const name of binaries()) {
    try {
      return require(path.join(ROOT, name));
    } catch (error) {
      failures.push(`${name}: ${error instanceof Error ? error.message : error}`);
    }
  }
  const platform = `${process.platform}-${process.arch}`;
  const tried = failures.length > 0 ? failures : [`taskcluster-lib-scopes.${platform}*.node: no such file in ${ROOT}`];
  throw new Error(
    `taskcluster-lib-scopes has no binary that loads on ${platform} (Node ${process.version}). It tried:\n` +
      tried.map(failure => `  ${failure}\n`).join('') +
      `To build one from source, install Rust (https://rustup.rs) and run:\n  npm run build --prefix "${ROOT}"`,
  );
}

module.exports = load();
