'use strict';

const { command, rolesOf } = require('./command');
const { temporaryFolder } = require('./folders');

const GATE = ['diff', 'old', 'new', '--fail-on', 'strangers', '--policies', 'is', '--old-policies', 'was'];

/** The gate for a change. Each side has `roles`, `hooks` and `policies`, and the new one has the old one's by default. */
function gateFor(t, old, change, files) {
  const changed = { ...old, ...change, roles: { ...old.roles, ...change.roles } };
  const listing = ({ roles, hooks = [] }) => ({ roles: rolesOf(roles), hooks, clients: [] });
  const sides = { old: listing(old), new: listing(changed), was: old.policies ?? {}, is: changed.policies ?? {} };
  const cwd = temporaryFolder(t, { ...sides, ...files });
  return Object.assign((...args) => command([...GATE, ...args], { cwd }), { cwd });
}

module.exports = { gateFor };
