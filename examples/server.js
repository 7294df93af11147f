'use strict';

// A server that authorizes each request as Taskcluster's services do. It prints its address. Then try:
//
//   curl <address>/secret/public/greeting
//   curl <address>/secret/app/key
//   curl <address>/secret/app/key --header 'Authorization: Bearer example-token'

const http = require('node:http');
const { RoleResolver, removeGivenScopes } = require('taskcluster-lib-scopes');

const resolver = new RoleResolver([
  { roleId: 'anonymous', scopes: ['secrets:get:public/*'] },
  { roleId: 'project:*', scopes: ['secrets:get:<..>/*'] },
]);

/** Stands in for real authentication. */
const SCOPES_BY_HEADER = new Map([['Bearer example-token', ['assume:project:app']]]);

/**
 * `undefined` unless the path names a secret.
 * @param {string} url
 */
function secretIn(url) {
  const name = url.match(/^\/secret\/([^?]+)/)?.[1];
  try {
    return name && decodeURIComponent(name);
  } catch {
    return undefined;
  }
}

/** @param {http.IncomingMessage} request */
function answer({ url = '', headers }) {
  const name = secretIn(url);
  if (name === undefined) {
    return { status: 404, body: { message: 'Ask for /secret/<name>.' } };
  }
  const own = SCOPES_BY_HEADER.get(headers.authorization ?? '') ?? [];
  const held = resolver.expand([...own, 'assume:anonymous']);
  // A scope from a URL may not be ASCII. This takes any string, but simplifyScopeExpression would throw on the result.
  const missing = removeGivenScopes(held, `secrets:get:${name}`);
  return missing === null ? { status: 200, body: { name } } : { status: 403, body: { missing } };
}

const server = http.createServer((request, response) => {
  const { status, body } = answer(request);
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
});

server.listen(0, '127.0.0.1', () => {
  const { port } = /** @type {import('node:net').AddressInfo} */ (server.address());
  console.log(`http://127.0.0.1:${port}`);
});
