'use strict';

const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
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

function gitUrl(t) {
  const source = cleanCopy(t);
  // npm does not decode a space in a git URL.
  const cwd = source.replaceAll('scopes test ', 'scopes-test-');
  fs.renameSync(source, cwd);
  t.after(() => fs.rmSync(cwd, { recursive: true }));
  commitAll(cwd);
  return pathToFileURL(cwd);
}

/** For a test of how the command is installed, and not of how fast it is. Such builds share their dependencies. */
const QUICK_BUILD = {
  CARGO_PROFILE_RELEASE_OPT_LEVEL: '0',
  CARGO_PROFILE_RELEASE_LTO: 'off',
  CARGO_PROFILE_RELEASE_CODEGEN_UNITS: '256',
  CARGO_TARGET_DIR: path.join(ROOT, 'target/installs'),
};

/** The folder of commands of a new Python environment that has a package. */
function pythonWith(t, name) {
  const folder = temporaryFolder(t);
  succeed('python3', ['-m', 'venv', folder]);
  succeed(path.join(folder, 'bin/pip'), ['install', '--quiet', name]);
  return path.join(folder, 'bin');
}

module.exports = { QUICK_BUILD, cleanCopy, commitAll, gitUrl, pythonWith };
