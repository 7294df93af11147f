'use strict';

const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');

const SHARED = path.join(__dirname, '../../../shared');

const isAvailable = file => Boolean(process.env.REQUIRE_SHARED) || fs.existsSync(path.join(SHARED, file));

/** Data from outside the repository; `null` without the file, or an error if REQUIRE_SHARED is set. */
function readShared(file) {
  return isAvailable(file) ? JSON.parse(fs.readFileSync(path.join(SHARED, file), 'utf8')) : null;
}

/** A test on such data, which skips without it. */
function testWithShared(name, file, body) {
  const skip = !isAvailable(file) && `../shared/${file} is absent`;
  test(name, { skip }, t => body(readShared(file), path.join(SHARED, file), t));
}

module.exports = { readShared, testWithShared };
