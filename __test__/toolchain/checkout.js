'use strict';

const fs = require('node:fs');
const path = require('node:path');
const { succeed } = require('../support/child');
const { ROOT, temporaryFolder } = require('../support/folders');

/** The checkout as git sees it, with nothing installed or built. */
function cleanCopy(t) {
  const folder = temporaryFolder(t);
  // In a container, the checkout belongs to another user.
  const trusting = ['-c', `safe.directory=${fs.realpathSync(ROOT)}`];
  const listed = succeed('git', [...trusting, 'ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
    cwd: ROOT,
  });
  listed
    .split('\0')
    .filter(file => file !== '' && fs.existsSync(path.join(ROOT, file)))
    .forEach(file => fs.cpSync(path.join(ROOT, file), path.join(folder, file)));
  return folder;
}

/** Makes a folder a repository with one commit. */
function commitAll(cwd) {
  const git = (...args) => succeed('git', args, { cwd });
  git('init');
  git('config', 'user.name', 'test');
  git('config', 'user.email', 'test@example.com');
  git('add', '.');
  git('commit', '-m', 'test');
}

module.exports = { cleanCopy, commitAll };
