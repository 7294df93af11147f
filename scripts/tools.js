'use strict';

// What the build scripts share.

const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const ROOT = path.join(__dirname, '..');

/**
 * Runs a command in the project's root, and throws if it fails.
 * @param {string} command
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 */
function run(command, args, options) {
  // npm is a batch file on Windows.
  const shell = process.platform === 'win32' && command === 'npm';
  // All output goes to stderr, because `npm pack --json` passes on what a script prints.
  const { status, error } = spawnSync(command, args, { cwd: ROOT, stdio: ['ignore', 2, 2], shell, ...options });
  if (status !== 0) {
    throw new Error(`\`${command} ${args.join(' ')}\` failed${error ? `: ${error.message}` : ''}`);
  }
}

/**
 * What a command prints; `null` if it is missing or fails.
 * @param {string} command
 * @param {string[]} args
 */
function output(command, args) {
  const { status, stdout } = spawnSync(command, args, { cwd: ROOT, encoding: 'utf8', maxBuffer: Infinity });
  return status === 0 ? stdout.trim() : null;
}

/**
 * Installs what a folder's lockfile lists, unless that is done.
 * @param {string} cwd
 */
function installDependencies(cwd) {
  const modified = (/** @type {string} */ file) =>
    fs.statSync(path.join(cwd, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  // npm writes its own copy of the lockfile at the end of each install.
  if (modified('node_modules/.package-lock.json') < modified('package-lock.json')) {
    run('npm', ['ci', '--ignore-scripts', '--include=dev'], { cwd });
  }
}

/**
 * Runs a script's work, and reports a failure as a message without a stack.
 * @param {() => unknown} work
 */
async function main(work) {
  try {
    await work();
  } catch (error) {
    console.error(`taskcluster-lib-scopes: ${error instanceof Error ? error.message : error}`);
    process.exitCode = 1;
  }
}

module.exports = { ROOT, installDependencies, main, output, run };
