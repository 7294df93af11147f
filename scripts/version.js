'use strict';

// `npm version` runs this between changing package.json and committing. It writes the version everywhere else.

const fs = require('node:fs');
const path = require('node:path');
const { version } = require('../package.json');
const { ROOT, main, run } = require('./tools');

const OF_THE_CRATE = /(?<=name = "taskcluster-lib-scopes"\r?\nversion = ")[^"]+/;

const PLACES = {
  'Cargo.toml': OF_THE_CRATE,
  'Cargo.lock': OF_THE_CRATE,
  'fuzz/Cargo.lock': OF_THE_CRATE,
  'js/engine/version.js': /(?<=const VERSION = ')[^']+/,
};

main(() => {
  for (const [file, place] of Object.entries(PLACES)) {
    const text = fs.readFileSync(path.join(ROOT, file), 'utf8');
    if (!place.test(text)) {
      throw new Error(`found no version in ${file}`);
    }
    fs.writeFileSync(path.join(ROOT, file), text.replace(place, version));
  }
  run('git', ['add', ...Object.keys(PLACES)]);
});
