'use strict';

// The command and RoleResolver.fromJSON each read listings. The command needs ids, clients and sources, which a
// resolver does not give, so it cannot read through one. This holds the two to the same files.

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { gzipSync } = require('node:zlib');
const { command, rolesOf } = require('../support/command');
const { RoleResolver } = require('../support/subjects').main;

const roles = rolesOf({ a: ['assume:b:c'], 'b:*': ['key:<..>'] });
const client = { clientId: 'a', scopes: ['other'] };
const json = value => JSON.stringify(value, null, 2);
const utf16 = text => Buffer.from(text, 'utf16le');
const resources = [...roles.map(role => ({ kind: 'Role', ...role })), { kind: 'Client', ...client }, { kind: 'Hook' }];

const READ_BY_BOTH = {
  'an array': json(roles),
  'an empty array': '[]',
  'an array of roles and clients': json([client, ...roles]),
  'a page': json({ roles, continuationToken: null }),
  'a page with clients': json({ roles, clients: [client] }),
  'one role': json(roles[0]),
  "tc-admin's output": json({ managed: ['.*'], resources }),
  'a byte-order mark and CRLF': `\ufeff${json(roles).replaceAll('\n', '\r\n')}`,
  'UTF-16LE': utf16(`\ufeff${json(roles)}`),
  'UTF-16BE': utf16(`\ufeff${json(roles)}`).swap16(),
  'Latin-1 in a description': Buffer.from(json([{ ...roles[0], description: '\xe9' }]), 'latin1'),
  'a key that is given twice': '{"roleId": "a", "scopes": ["first"], "scopes": ["last"]}',
};

const REFUSED_BY_BOTH = {
  nothing: '',
  'UTF-16 without a mark': utf16(json(roles)),
  'JSON that is cut short': json(roles).slice(0, -1),
  'a page that is not the last': json({ roles, continuationToken: 'more' }),
  'an array of clients': json([client]),
  'a page of clients': json({ clients: [client] }),
  'an item that is neither': json([...roles, client, { scopes: [] }]),
  'a client in a page of roles': json({ roles: [...roles, client] }),
  'a role without scopes': json([{ roleId: 'a' }]),
  'a resource without a kind': json({ managed: [], resources: roles }),
  'an invalid scope': json(rolesOf({ a: ['\n'] })),
  'two roles with one id': json([...roles, { roleId: 'a', scopes: [] }]),
  'a cycle': json(rolesOf({ a: ['assume:a'] })),
};

/** What people paste and pipe. A program has no need of these, and the library stays small without them. */
const READ_BY_THE_COMMAND_ALONE = {
  gzip: gzipSync(json(roles)),
  'a Markdown fence': `\`\`\`json\n${json(roles)}\n\`\`\`\n`,
  'pages that are run together': json({ roles: [roles[0]], continuationToken: 'more' }) + json({ roles: [roles[1]] }),
  'the same role twice': json([...roles, roles[0]]),
};

/** What each reader expands a role to, or `null` if it refuses the file. */
async function readByEach(input) {
  const result = await command(['expand', '--scope', 'assume:a', '--no-anonymous', '--from', '-', '--json'], { input });
  const ofCommand = result.status === 0 ? result.json : null;
  try {
    return { ofCommand, ofLibrary: RoleResolver.fromJSON(Buffer.from(input)).expand(['assume:a']) };
  } catch {
    return { ofCommand, ofLibrary: null };
  }
}

for (const [name, input] of Object.entries(READ_BY_BOTH)) {
  test(`both read ${name} alike`, async () => {
    const { ofCommand, ofLibrary } = await readByEach(input);
    assert.notEqual(ofCommand, null);
    assert.deepEqual(ofLibrary, ofCommand);
  });
}

for (const [name, input] of Object.entries(REFUSED_BY_BOTH)) {
  test(`both refuse ${name}`, async () => {
    assert.deepEqual(await readByEach(input), { ofCommand: null, ofLibrary: null });
  });
}

for (const [name, input] of Object.entries(READ_BY_THE_COMMAND_ALONE)) {
  test(`only the command reads ${name}`, async () => {
    assert.deepEqual(await readByEach(input), { ofCommand: ['assume:a', 'assume:b:c', 'key:c'], ofLibrary: null });
  });
}
