'use strict';

// A test skips without its tools, and says why. With REQUIRE_TOOLS it runs all the same, and so fails.

const fs = require('node:fs');
const path = require('node:path');

/** Whether a program is at this path, or on the PATH. A shell on Windows would not understand the tests' paths. */
function hasTool(name) {
  const folders = name.includes('/') ? [''] : (process.env.PATH ?? '').split(path.delimiter);
  return process.platform !== 'win32' && folders.some(folder => fs.existsSync(path.join(folder, name)));
}

/** The options of a test that can run only if `isThere`. */
const needs = (isThere, reason) => ({ skip: !isThere && !process.env.REQUIRE_TOOLS && reason });

/** The options of a test that runs these programs. */
function needsTools(...names) {
  const absent = names.filter(name => !hasTool(name));
  return needs(absent.length === 0, `needs ${absent.join(' and ')}`);
}

module.exports = { hasTool, needs, needsTools };
