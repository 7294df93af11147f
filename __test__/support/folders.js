'use strict';

const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const ROOT = path.join(__dirname, '../..');
/** The package under test: this checkout, or an installed copy. */
const PACKAGE = process.env.TEST_PACKAGE ? path.resolve(process.env.TEST_PACKAGE) : ROOT;

/** A folder outside the checkout, with these files, that goes away after the test. Objects are written as JSON. */
function temporaryFolder(t, files = {}) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'scopes test ')));
  t.after(() => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), typeof content === 'string' ? content : JSON.stringify(content));
  }
  return folder;
}

const fixturePath = name => path.join(__dirname, '../fixtures', name);
const fixture = name => fs.readFileSync(fixturePath(name), 'utf8');
const jsonFixture = name => JSON.parse(fixture(name));

module.exports = { PACKAGE, ROOT, fixture, fixturePath, jsonFixture, temporaryFolder };
