'use strict';

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const path = require('node:path');
const { needs } = require('./tools');

/** The command that starts the Node under test. */
const NODE = process.env.TEST_NODE ? path.resolve(process.env.TEST_NODE) : process.execPath;

/** Runs a command that must succeed, and returns what it printed. */
function succeed(command, args, options) {
  const { status, signal, stdout, stderr, error } = spawnSync(command, args, { encoding: 'utf8', ...options });
  assert.equal(status, 0, `${command} ${args.join(' ')}: ${error ?? signal ?? ''}\n${stdout}\n${stderr}`);
  return stdout.trim();
}

/** A command that runs a musl build of Node, and the options of a test that needs it. */
const MUSL_NODE = process.env.MUSL_NODE && path.resolve(process.env.MUSL_NODE);
const needsMusl = needs(MUSL_NODE, 'set MUSL_NODE to a command that runs a musl build of Node');

module.exports = { MUSL_NODE, NODE, needsMusl, succeed };
