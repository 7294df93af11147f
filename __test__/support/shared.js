'use strict';

const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');

const SHARED = path.join(__dirname, '../../../shared');

/** A test on data from outside the repository. Without the file it skips, or fails if REQUIRE_SHARED is set. */
function testWithShared(name, file, body) {
  const location = path.join(SHARED, file);
  const skip = !fs.existsSync(location) && !process.env.REQUIRE_SHARED && `../shared/${file} is absent`;
  test(name, { skip }, t => body(JSON.parse(fs.readFileSync(location, 'utf8')), location, t));
}

module.exports = { testWithShared };
