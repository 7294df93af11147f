'use strict';

// What is done to a path, with failures in plain words.

const fs = require('node:fs');
const path = require('node:path');
const { CommandError, sourceName } = require('../common/messages.js');

/** The two ends of Node's `ENOENT: no such file or directory, open 'a.json'`. */
const SYSTEM_DETAILS = /^\w+: |, \w+( '[^]*')?$/g;

/**
 * @template T
 * @param {string} file
 * @param {() => T} action
 * @param {'read' | 'write'} [verb]
 */
function atPath(file, action, verb = 'read') {
  try {
    return action();
  } catch (error) {
    throw new CommandError(`cannot ${verb} ${sourceName(file)}: ${Object(error).message.replace(SYSTEM_DETAILS, '')}`);
  }
}

/** @param {string} file */
const isFolder = file => file !== '-' && atPath(file, () => fs.statSync(file)).isDirectory();

/**
 * The path without links, or as it is if it leads to nothing.
 * @param {string} file
 */
function realPathOf(file) {
  try {
    return fs.realpathSync.native(file);
  } catch {
    return file;
  }
}

/**
 * Writes beside the file and then renames, so that a failed or interrupted write leaves it as it was.
 * @param {string} file
 * @param {string} text
 */
function replaceFile(file, text) {
  const target = realPathOf(file);
  const temporary = path.join(path.dirname(target), `.${path.basename(target)}.${process.pid}`);
  function write() {
    try {
      fs.writeFileSync(temporary, text, { flag: 'wx', flush: true });
      if (fs.existsSync(target)) {
        fs.chmodSync(temporary, fs.statSync(target).mode);
      }
      fs.renameSync(temporary, target);
    } finally {
      fs.rmSync(temporary, { force: true });
    }
  }
  atPath(file, write, 'write');
}

module.exports = { atPath, isFolder, realPathOf, replaceFile };
