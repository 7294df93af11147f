'use strict';

// Pages built with no plugin and no option for this package, in Chromium, Firefox and WebKit.

const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const path = require('node:path');
const { json } = require('node:stream/consumers');
const { test } = require('node:test');
const { gzipSync } = require('node:zlib');
const original = require('original-11');
const { succeed } = require('../support/child');
const { fixture, jsonFixture, temporaryFolder } = require('../support/folders');
const { readShared } = require('../support/shared');
const { needsTools } = require('../support/tools');
const { BROWSERS, PROGRAMS } = require('./browsers');
const { install, tool, webpack } = require('./service');

const html = script => `<!doctype html><link rel="icon" href="/icon"><script type="module" src="${script}"></script>`;

/** Each writes the page to the folder `dist`. */
const BUILDERS = {
  Vite: cwd => succeed(tool('vite'), ['build'], { cwd }),
  webpack(cwd) {
    webpack(cwd, { entry: './page.mjs' });
    fs.writeFileSync(path.join(cwd, 'dist/index.html'), html('/index.js'));
  },
};

const POLICIES = ['', "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'", "default-src 'self'"];

/** Runs before the page's own script. It posts what came of the page, and goes on to the next policy. */
const harness = vectors => `
  globalThis.vectors = ${JSON.stringify(vectors)};
  const errors = [];
  addEventListener('error', ({ message }) => errors.push(message));
  addEventListener('load', async () => {
    const body = JSON.stringify({ errors, report: globalThis.report });
    if ((await fetch('/report', { method: 'POST', body })).status === 200) {
      location.search = Number(location.search.slice(1)) + 1;
    }
  });`;

/** Has a browser load the page under each policy. Returns what came of that, and the gzipped size of its scripts. */
async function visit(t, open, folder, vectors) {
  const [visits, scripts] = [[], new Map()];
  const server = http.createServer(async (request, response) => {
    const { pathname, search } = new URL(request.url, 'http://127.0.0.1');
    const file = path.join(folder, pathname);
    const send = (type, body, headers) => response.writeHead(200, { 'content-type': type, ...headers }).end(body);
    if (request.url === '/report') {
      const isLast = visits.push(await json(request)) === POLICIES.length;
      response.writeHead(isLast ? 204 : 200).end(() => isLast && server.emit('done'));
    } else if (pathname === '/harness') {
      send('text/javascript; charset=utf-8', harness(vectors));
    } else if (pathname === '/index.html') {
      const page = fs.readFileSync(file, 'utf8').replace('<script', '<script src="/harness"></script><script');
      send('text/html', page, { 'content-security-policy': POLICIES[Number(search.slice(1))] });
    } else if (pathname.endsWith('.js') && fs.existsSync(file)) {
      scripts.set(pathname, gzipSync(fs.readFileSync(file)).length);
      send('text/javascript; charset=utf-8', fs.readFileSync(file));
    } else {
      response.writeHead(404).end();
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const done = once(server, 'done', { signal: AbortSignal.timeout(180_000) });
  let close;
  try {
    close = await open(new URL(`http://127.0.0.1:${server.address().port}/index.html?0`), temporaryFolder(t));
    await done;
  } finally {
    await close?.();
    server.close().closeAllConnections();
  }
  return { visits, bytes: [...scripts.values()].reduce((sum, size) => sum + size) };
}

function assertReplays({ errors, report }, vectors) {
  assert.deepEqual([errors, report?.engine, report?.others], [[], 'wasm', [['assume:ab', 'xb'], { AllOf: ['a'] }]]);
  vectors.forEach((vector, i) => {
    const { returns, throws, args } = report.outcomes[i];
    assert.deepEqual(
      [returns, !throws, args],
      [vector.returns, !vector.throws, vector.argsAfter ?? vector.args],
      JSON.stringify(vector),
    );
    assert.deepEqual(
      { ...throws, ...(vector.throws?.message && vector.throws) },
      { ...throws },
      JSON.stringify(vector),
    );
  });
}

/** What the original makes of the queue's requirements, and the calls of its own test suites where those are at hand. */
const vectors = [
  ...jsonFixture('vectors/create-task.json').map(({ required }) => {
    const args = [['queue:create-task:*'], required];
    return { call: 'removeGivenScopes', args, returns: original.removeGivenScopes(...args) };
  }),
  ...(readShared('vectors/original-suite.json') ?? []),
];

for (const [builder, build] of Object.entries(BUILDERS)) {
  test(`a page from ${builder} gives the original's answers`, async t => {
    const cwd = install(t, { 'page.mjs': fixture('page.mjs'), 'index.html': html('/page.mjs') });
    build(cwd);
    for (const [browser, open] of Object.entries(BROWSERS)) {
      await t.test(`in ${browser}`, needsTools(...PROGRAMS[browser]), async () => {
        const { visits, bytes } = await visit(t, open, path.join(cwd, 'dist'), vectors);
        const [free, allowed, forbidden] = visits;
        [free, allowed].forEach(visited => assertReplays(visited, vectors));
        assert.match(forbidden.errors.join(), /cannot load either engine.*wasm: /s);
        t.diagnostic(`${bytes} bytes gzipped`);
        assert.ok(bytes <= 145_000, `${bytes} bytes gzipped`);
      });
    }
  });
}
