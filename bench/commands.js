'use strict';

// Each command as a process, start-up included, on the roles and on ten times as many.

/** @import { Role } from '../index' */

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { RoleResolver } = require('..');
const { printHeader, printRow, rounded } = require('./format');
const { median, milliseconds } = require('./measure');
const { rolesFrom, tenTimes } = require('./role-data');

const RUNS = 5;
const LOG_LINES = 400_000;

/**
 * Writes a listing as the auth service gives it, a change to it, and refusals. Returns each command's arguments.
 * @param {readonly Role[]} roles
 * @param {string} folder
 */
function prepare(roles, folder) {
  const resolver = new RoleResolver(roles);
  const listing = roles.map(role => ({ ...role, expandedScopes: resolver.expand([`assume:${role.roleId}`]) }));
  const write = (/** @type {string} */ name, /** @type {string} */ text) => {
    fs.writeFileSync(path.join(folder, name), text);
    return path.join(folder, name);
  };
  // The worst case: the role that most others lead to changes, and one of its scopes is asked about.
  const [shared] = listing
    .slice(0, 600)
    .filter(role => role.scopes.length > 0)
    .map(role => ({ role, users: resolver.rolesGranting(`assume:${role.roleId}`).length }))
    .sort((a, b) => b.users - a.users);
  const scope = shared.role.scopes[shared.role.scopes.length - 1].replace(/\*$/, 'x');
  const changed = listing.map(role =>
    role === shared.role ? { ...role, scopes: [...role.scopes, 'new:scope'] } : role,
  );
  const refusal = `This request requires Taskcluster credentials that satisfy the following scope expression:\n\`\`\`\n${scope}\n\`\`\`\n`;
  const noise = '[task 2026-01-01T00:00:00.000Z] \x1b[32mcompiling\x1b[0m a line of an ordinary log\r\n'.repeat(
    LOG_LINES / 2,
  );
  const from = ['--from', write('roles.json', JSON.stringify(listing))];
  const holder = ['--role', shared.role.roleId];
  return {
    why: ['why', write('refusal.txt', refusal), ...from],
    [`why, in a log of ${Math.round((2 * noise.length) / 1e6)} MB`]: [
      'why',
      write('log.txt', noise + refusal + noise),
      ...from,
    ],
    check: ['check', ...holder, scope, ...from],
    expand: ['expand', ...holder, ...from],
    who: ['who', scope, ...from],
    diff: ['diff', write('changed.json', JSON.stringify(changed)), ...from],
    lint: ['lint', ...from],
  };
}

/** @param {string[]} args */
function time(args) {
  const run = () => {
    const { status } = spawnSync(process.execPath, [path.join(__dirname, '../cli/main.js'), ...args], {
      stdio: 'ignore',
    });
    assert(status === 0 || status === 1, args.join(' '));
  };
  return median(Array.from({ length: RUNS }, () => milliseconds(run)));
}

/** @param {string} [file] */
function reportCommands(file) {
  const roles = rolesFrom(file).map(({ roleId, scopes }) => ({ roleId, scopes }));
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'scopes-bench-'));
  try {
    const [few, many] = [roles, tenTimes(roles)].map(listed =>
      Object.entries(prepare(listed, folder)).map(([name, args]) => ({ name, taken: time(args) })),
    );
    printHeader('The command (target: under 500 ms, and about linear):', [
      'Command',
      `${roles.length} roles`,
      'Ten times the roles',
    ]);
    few.forEach(({ name, taken }, i) => printRow([name, `${rounded(taken)} ms`, `${rounded(many[i].taken / taken)}×`]));
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

module.exports = { reportCommands };
