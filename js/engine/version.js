'use strict';

/** As in package.json and Cargo.toml. An engine's `internal` changes between releases, so no other will do. */
const VERSION = '11.9.0';

/** @param {import('./types').Engine} engine */
function requireThisVersion(engine) {
  const version = engine?.internal?.version;
  if (version !== VERSION) {
    throw new Error(`It was built for ${version ?? 'another version'}, and this package is ${VERSION}.`);
  }
  return engine;
}

module.exports = { VERSION, requireThisVersion };
