'use strict';

// Proxies, certificates, and deployments that are slow.

const assert = require('node:assert/strict');
const { spawn, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const https = require('node:https');
const net = require('node:net');
const { text } = require('node:stream/consumers');
const { test } = require('node:test');
const { gzipSync } = require('node:zlib');
const { eachCaseInTurn } = require('../support/cases');
const { succeed } = require('../support/child');
const { COMMAND, ENVIRONMENT, ROLES, command, serve } = require('../support/command');
const { temporaryFolder } = require('../support/folders');
const { refusal } = require('../support/refusals');
const { hasTool, needs } = require('../support/tools');

const CHECK = ['check', '--role', 'root', 'queue:a'];
const giveRoles = (_, response) => response.end(JSON.stringify({ roles: ROLES }));

async function listen(t, server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close().closeAllConnections());
  return server.address().port;
}

/** It leads only to this machine. Without a status it makes the tunnel. */
async function proxy(t, status) {
  const tunnels = [];
  const server = http.createServer().on('connect', ({ url, headers }, socket) => {
    tunnels.push([url, headers['proxy-authorization']]);
    socket.on('error', () => {});
    if (status) {
      return socket.end(`HTTP/1.1 ${status} No\r\n\r\n`);
    }
    const target = net.connect(Number(url.split(':').at(-1)), '127.0.0.1').on('error', () => {});
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    socket.pipe(target).pipe(socket);
  });
  return { host: `127.0.0.1:${await listen(t, server)}`, tunnels };
}

test('it goes through the proxy for the scheme, unless the host is exempt or is the proxy of a task', async t => {
  const { url } = await serve(t, giveRoles);
  const { host, tunnels } = await proxy(t);
  const through = `http://${host}`;
  await eachCaseInTurn(
    [
      [{ HTTP_PROXY: through }, 1],
      [{ http_proxy: host }, 1],
      [{ ALL_PROXY: through }, 1],
      [{ HTTP_PROXY: through, NO_PROXY: 'example.com,127.0.0.1:1' }, 1],
      [{ HTTPS_PROXY: through }, 0],
      [{ HTTP_PROXY: through, NO_PROXY: 'example.com, 127.0.0.1' }, 0],
      [{ HTTP_PROXY: through, no_proxy: '*' }, 0],
      [{ HTTP_PROXY: through, TASKCLUSTER_PROXY_URL: url }, 0],
    ],
    async ([env, expected]) => {
      const { status, stderr } = await command([...CHECK, '--root-url', url], { env });
      assert.deepEqual([status, tunnels.splice(0).length], [0, expected], stderr);
    },
  );
});

test('an error names the proxy, and never its password', async t => {
  const { url } = await serve(t, (_, response) => response.writeHead(403).end());
  const [open, shut] = [await proxy(t), await proxy(t, 407)];
  await eachCaseInTurn(
    [
      [`http://me:hunter2@${open.host}`, `status 403, through the proxy ${open.host} of http_proxy`],
      [`http://me:hunter2@${shut.host}`, `failed 4 times, through the proxy ${shut.host} of http_proxy`],
      [`socks5://me:hunter2@${open.host}`, 'http_proxy is not the URL of an HTTP or HTTPS proxy'],
    ],
    async ([http_proxy, said]) => {
      const { status, stderr } = await command([...CHECK, '--root-url', url], { env: { http_proxy } });
      assert.deepEqual([status, stderr.includes(said), stderr.includes('hunter2')], [2, true, false], stderr);
    },
  );
  assert.deepEqual(open.tunnels, [[new URL(url).host, `Basic ${btoa('me:hunter2')}`]]);
});

const readsCertificateFile = needs(process.platform === 'linux' && hasTool('openssl'), 'needs Linux and openssl');

test("it trusts the system's certificates and no others, also through HTTPS_PROXY", readsCertificateFile, async t => {
  const cwd = temporaryFolder(t);
  const make = (name, ...args) => {
    const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-keyout', `${name}.key`];
    succeed('openssl', ['req', '-x509', ...key, '-subj', `/CN=${name}`, '-out', `${name}.pem`, ...args], { cwd });
  };
  ['authority', 'other'].forEach(name => make(name));
  const extensions = ['-addext', 'subjectAltName=IP:127.0.0.1', '-addext', 'basicConstraints=CA:FALSE'];
  make('server', '-CA', 'authority.pem', '-CAkey', 'authority.key', ...extensions);
  const [key, cert] = ['key', 'pem'].map(extension => fs.readFileSync(`${cwd}/server.${extension}`));
  const url = `https://127.0.0.1:${await listen(t, https.createServer({ key, cert }, giveRoles))}`;
  const { host, tunnels } = await proxy(t);
  const check = env => command([...CHECK, '--root-url', url], { cwd, env: { SSL_CERT_DIR: undefined, ...env } });
  assert.equal((await check({ SSL_CERT_FILE: 'authority.pem' })).status, 0);
  const proxied = await check({ SSL_CERT_FILE: 'authority.pem', HTTPS_PROXY: `http://${host}` });
  assert.deepEqual([proxied.status, tunnels.length], [0, 1]);
  const untrusted = await check({ SSL_CERT_FILE: 'other.pem' });
  assert.deepEqual([untrusted.status, /certificate/.test(untrusted.stderr)], [2, true]);
});

test('a route that has timed out is not tried again for each client', async t => {
  const { url, requests } = await serve(
    t,
    (request, response) => request.url.includes('roles2') && giveRoles(request, response),
  );
  const clients = ['a', 'b', 'c'].flatMap(id => [id, `task-client/${id.repeat(22)}/0/on/g/w/until/1`]);
  const input = clients.map(id => refusal(id, 'a:b')).join('');
  const { status, json } = await command(['why', '--root-url', url, '--timeout', '1', '--json'], { input });
  assert.deepEqual([status, requests.length], [1, 3]);
  assert.deepEqual(
    json.map(({ notes }) => notes.some(note => note.includes('timed out'))),
    clients.map(() => true),
  );
});

test('a log in gzip that is cut short is exit 2 from a link, as it is from a file', async t => {
  const cut = gzipSync(refusal('c', 'docs:read') + 'more\n'.repeat(1000)).subarray(0, -12);
  const holder = ['--role', 'anonymous'];
  await eachCaseInTurn([{}, { 'content-encoding': 'gzip' }], async headers => {
    const { url } = await serve(t, (request, response) =>
      request.url.includes('roles2') ? giveRoles(request, response) : response.writeHead(200, headers).end(cut),
    );
    for (const [operand, input] of [[`${url}/tasks/${'a'.repeat(22)}`], ['-', cut]]) {
      const { status, stdout, stderr } = await command(['why', operand, ...holder, '--root-url', url], { input });
      assert.deepEqual([status, stdout, stderr.includes('is damaged gzip')], [2, '', true], stderr);
    }
  });
});

// macOS and BusyBox have a `script` that takes other options.
const hasScript = needs(spawnSync('script', ['--version']).status === 0, "needs util-linux's script");

test('a terminal is told what a long wait is for, and a pipe is not', hasScript, async t => {
  let answer;
  const { url } = await serve(t, (request, response) => (answer = () => giveRoles(request, response)));
  const env = { ...ENVIRONMENT, COMMAND, TERM: 'xterm', NO_COLOR: '1' };
  const child = spawn('script', ['-qc', `"$COMMAND" ${CHECK.join(' ')} --root-url ${url}`, '/dev/null'], { env });
  const [first] = await once(child.stdout, 'data');
  answer();
  const printed = first + (await text(child.stdout));
  assert.match(printed, /Asking 127\.0\.0\.1:\d+ for roles.*Granted to role root/s);

  const slow = await serve(t, (request, response) => setTimeout(giveRoles, 1300, request, response));
  assert.equal((await command([...CHECK, '--root-url', slow.url])).stderr, '');
});
