'use strict';

// `npm version` runs this between changing package.json and committing. It writes the version everywhere else.

const fs = require('node:fs');
const path = require('node:path');
const { version } = require('../package.json');
const { ROOT, main, run } = require('./tools');

const OF_OUR_CRATES = /(?<=name = "taskcluster-(?:lib-scopes|scopes[a-z-]*)"\r?\nversion = ")[^"]+/g;

const PLACES = {
  'Cargo.toml': /(?<=^version = ")[^"]+/gm,
  'Cargo.lock': OF_OUR_CRATES,
  'fuzz/Cargo.lock': OF_OUR_CRATES,
  'js/engine/version.js': /(?<=const VERSION = ')[^']+/g,
};

main(() => {
  for (const [file, place] of Object.entries(PLACES)) {
    const text = fs.readFileSync(path.join(ROOT, file), 'utf8');
    if (text.search(place) < 0) {
      throw new Error(`found no version in ${file}`);
    }
    fs.writeFileSync(path.join(ROOT, file), text.replace(place, version));
  }
  run('git', ['add', ...Object.keys(PLACES)]);
});
