'use strict';

const { execFileSync } = require('node:child_process');

/**
 * Runs Node with these arguments, and parses what it prints.
 * @param {string[]} args
 * @param {Record<string, string>} [env]
 */
function inNewProcess(args, env) {
  return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8', env: { ...process.env, ...env } }));
}

module.exports = { inNewProcess };
