'use strict';

const assert = require('node:assert/strict');
const { test } = require('node:test');
const { eachCase } = require('../support/cases');
const { RoleResolver } = require('../support/subjects').main;

const ROLES = [
  { roleId: 'team:*', scopes: ['secrets:get:<..>/*'], description: 'Caf\xe9 \u{1f600} \ud83d', expandedScopes: [[{}]] },
  { roleId: 'admin', scopes: ['assume:team:ci'] },
];
const TEXT = JSON.stringify(ROLES, null, 2);
const BOM = '\ufeff';

const utf16 = text => Buffer.from(text, 'utf16le');

const FORMS = {
  'a string': TEXT,
  'a string with a BOM': BOM + TEXT,
  CRLF: `${TEXT.replaceAll('\n', '\r\n')}\r\n`,
  'a page': JSON.stringify({ roles: ROLES }),
  "tc-admin's output": JSON.stringify({
    managed: [],
    resources: [
      { kind: 'Client', clientId: 'admin', scopes: ['*'] },
      ...ROLES.map(role => ({ kind: 'Role', ...role })),
    ],
  }),
  'a last page': JSON.stringify({ roles: ROLES, continuationToken: null }),
  'escapes, as PowerShell writes them': TEXT.replaceAll('<', '\\u003c').replaceAll('>', '\\u003e'),
  'UTF-8': Buffer.from(TEXT),
  'UTF-8 with a BOM': Buffer.from(BOM + TEXT),
  'part of a buffer': Buffer.from(`xx${TEXT}xx`).subarray(2, -2),
  'a shared buffer': Buffer.from(new SharedArrayBuffer(Buffer.byteLength(TEXT))).fill(TEXT),
  'escapes in a key': TEXT.replaceAll('roleId', 'role\\u0049d'),
  'a kind that comes last': JSON.stringify({
    resources: [{ scopes: [1], kind: 'Hook' }, ...ROLES.map(role => ({ ...role, kind: 'Role' }))],
  }),
  'a Uint8Array': new TextEncoder().encode(TEXT),
  'UTF-16LE': utf16(BOM + TEXT),
  'UTF-16BE': utf16(BOM + TEXT).swap16(),
  'Latin-1 in a description': Buffer.from(TEXT.replace('\u{1f600}', ''), 'latin1'),
};

for (const [form, json] of Object.entries(FORMS)) {
  test(`fromJSON reads ${form}`, () => {
    assert.deepEqual(RoleResolver.fromJSON(json).expand(['assume:admin']), [
      'assume:admin',
      'assume:team:ci',
      'secrets:get:ci/*',
    ]);
  });
}

test('fromJSON takes any valid JSON in what it skips', () => {
  const token = '$serde_json::private::RawValue';
  const odd = [
    '1e999',
    '"\\ud800"',
    `{"${token}": 1}`,
    `{ "${token.replace('$', '\\u0024')}": 1}`,
    '['.repeat(999) + ']'.repeat(999),
  ];
  const role = `"kind": "Role", "roleId": "a", "scopes": ["{\\"$x", "${token}"]`;
  eachCase([...odd, ...odd.map(value => `[${value}]`)], value => {
    eachCase(
      [
        `{"resources": [{"kind": "Hook", "scopes": ${value}}, {${role}}]}`,
        `[{"clientId": "c", "scopes": ${value}}, {${role}, "other": ${value}}]`,
        `{"scopes": ${value}, "resources": ${value}, "other": ${value}, "roles": [{${role}}]}`,
        `{"resources": [${value}], ${role}}`,
      ],
      json => assert.deepEqual(RoleResolver.fromJSON(json).toJSON(), [{ roleId: 'a', scopes: [token, '{"$x'] }]),
    );
  });
});

test('fromJSON reads a single role', () => {
  assert.deepEqual(RoleResolver.fromJSON(JSON.stringify(ROLES[0])).rolesGranting('secrets:get:a/b'), ['team:*']);
});

// prettier-ignore
const REFUSALS = {
  'an incomplete page': ['{"roles": [],\n"continuationToken": "abc"}', { name: 'TypeError', message: /incomplete.*line 2/ }],
  'nothing': ['', { name: 'SyntaxError', message: /line 1/ }],
  'a trailing comma': ['[\n{"roleId": "a", "scopes": []},\n]', { name: 'SyntaxError', message: /line 3/ }],
  'two pages in a row': ['{"roles": []}\n{"roles": []}', { name: 'SyntaxError', message: /line 2/ }],
  'an object without roles': ['{"clients": []}', { name: 'TypeError', message: /array of roles/ }],
  'a resource without a kind': ['{"resources": [{"roleId": "a", "scopes": []}]}', { name: 'TypeError', path: 'resources[0]' }],
  'an invalid resource': ['{"resources": [{"kind": "Hook"}, {"kind": "Role", "roleId": "a", "scopes": ["\\n"]}]}', { code: 'InvalidScopeError', path: 'resources[1].scopes[0]' }],
  'a single role without scopes': ['{"roleId": "a"}', { name: 'TypeError', path: 'scopes' }],
  'only clients': ['[{"clientId": "a", "scopes": []}]', { name: 'TypeError', path: '[0].roleId' }],
  'a bad role after a client': ['[{"clientId": "a"}, {"roleId": "a"}]', { name: 'TypeError', path: '[1].scopes' }],
  'a role that is an array': ['[["a", []]]', { name: 'TypeError', path: '[0]' }],
  'a missing roleId': ['[{"roleId": "a", "scopes": []},\n\n{"scopes": []}]', { name: 'TypeError', path: '[1].roleId', message: /line 3/ }],
  'a bad role in a page': ['{"a": [1],\n"roles": [{"roleId": "a,", "scopes": []},\n1]}', { path: '[1]', message: /line 3/ }],
  'a bad role in JSON that is cut short': ['[{"scopes": 1}, ', { name: 'SyntaxError' }],
  'too many scopes in all': [JSON.stringify(['a', 'b'].map(roleId => ({ roleId, scopes: new Array(5e5).fill('') }))), { limit: 1e6 }],
  'scopes that are a string': ['[{"roleId": "a", "scopes": "*"}]', { name: 'TypeError', path: '[0].scopes', message: /role "a"/ }],
  'a scope that is a number': ['[{"roleId": "a", "scopes": ["x", 1]}]', { code: 'InvalidScopeError', scope: 1, path: '[0].scopes[1]' }],
  'a lone surrogate in a scope': ['[{"roleId": "a", "scopes": ["\\ud800"]}]', { code: 'InvalidScopeError', scope: '\ud800' }],
  'an invalid scope': ['[{"roleId": "a", "scopes": ["\u{1f600}"]}]', { code: 'InvalidScopeError', scope: '\u{1f600}', message: /role "a"/ }],
  'Latin-1 in a scope': [Buffer.from('[{"roleId": "a", "scopes": ["\xe9"]}]', 'latin1'), { code: 'InvalidScopeError' }],
  'Shift JIS that breaks a string': [Buffer.from('[{"description": "\x95\\x"}]', 'latin1'), { name: 'SyntaxError', message: /save it as UTF-8/ }],
  'UTF-16LE without a BOM': [utf16(TEXT), { name: 'SyntaxError', message: /save it as UTF-8/ }],
  'UTF-16BE without a BOM': [utf16(TEXT).swap16(), { name: 'SyntaxError', message: /save it as UTF-8/ }],
  'a role that is a huge number': ['[1e999]', { name: 'TypeError', path: '[0]' }],
  'a duplicate': [JSON.stringify([ROLES[1], ROLES[1]]), { name: 'TypeError', message: /"admin" is a duplicate/ }],
  'a cycle': ['[{"roleId": "a", "scopes": ["*"]}]', { code: 'DependencyCycleError' }],
  'deep nesting': ['['.repeat(1e6) + ']'.repeat(1e6), { name: 'TypeError', path: '[0]' }],
  'too much text': [Buffer.alloc((64 << 20) + 1, ' '), { name: 'RangeError' }],
  'parsed roles': [ROLES, { name: 'TypeError', message: /a string or a Buffer/ }],
};

for (const [form, [json, error]] of Object.entries(REFUSALS)) {
  test(`fromJSON refuses ${form}`, () => assert.throws(() => RoleResolver.fromJSON(json), error));
}

for (const [form, viewOf] of Object.entries({
  buffer: buffer => buffer,
  Uint8Array: buffer => new Uint8Array(buffer),
  DataView: buffer => new DataView(buffer),
})) {
  test(`fromJSON refuses a detached ${form}, and says why`, () => {
    const { buffer } = new TextEncoder().encode('[]');
    const json = viewOf(buffer);
    structuredClone(buffer, { transfer: [buffer] });
    assert.throws(() => RoleResolver.fromJSON(json), { name: 'TypeError', path: '', reason: /detached/ });
  });
}
