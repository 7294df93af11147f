'use strict';

// Pages built with no plugin and no option for this package, in headless Chromium.

const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const path = require('node:path');
const { gzipSync } = require('node:zlib');
const { chromium } = require('playwright-core');
const { succeed } = require('../support/child');
const { fixture } = require('../support/folders');
const { testWithShared } = require('../support/shared');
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

/** Serves a folder, under the policy in the query. Returns its URL, and the gzipped size of each script that is fetched. */
async function serve(t, folder) {
  const scripts = new Map();
  const server = http.createServer((request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://127.0.0.1');
    const file = path.join(folder, pathname);
    const body = fs.existsSync(file) ? fs.readFileSync(file) : '';
    const isScript = pathname.endsWith('.js');
    if (isScript) {
      scripts.set(pathname, gzipSync(body).length);
    }
    const type = isScript ? 'text/javascript' : 'text/html';
    response
      .writeHead(200, { 'content-type': type, 'content-security-policy': searchParams.get('policy') ?? '' })
      .end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close());
  return { url: `http://127.0.0.1:${server.address().port}/index.html`, scripts };
}

async function visit(browser, url, policy, vectors) {
  const page = await browser.newPage();
  const errors = [];
  page.on('pageerror', error => errors.push(error.message));
  await page.addInitScript(`globalThis.vectors = ${JSON.stringify(vectors)}`);
  await page.goto(`${url}?${new URLSearchParams({ policy })}`);
  return { errors, report: await page.evaluate(() => globalThis.report) };
}

for (const [builder, build] of Object.entries(BUILDERS)) {
  testWithShared(
    `a page from ${builder} replays the original's test suites`,
    'vectors/original-suite.json',
    async (vectors, _, t) => {
      const cwd = install(t, { 'page.mjs': fixture('page.mjs'), 'index.html': html('/page.mjs') });
      build(cwd);
      const { url, scripts } = await serve(t, path.join(cwd, 'dist'));
      const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? succeed('which', ['chromium']) });
      t.after(() => browser.close());

      for (const policy of ['', "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'"]) {
        const { errors, report } = await visit(browser, url, policy, vectors);
        assert.deepEqual([errors, report.engine, report.others], [[], 'wasm', [['assume:ab', 'xb'], { AllOf: ['a'] }]]);
        vectors.forEach((vector, i) => {
          const { returns, throws, args } = report.outcomes[i];
          assert.deepEqual([returns, !throws, args], [vector.returns, !vector.throws, vector.argsAfter ?? vector.args]);
          assert.deepEqual({ ...throws, ...(vector.throws?.message && vector.throws) }, { ...throws });
        });
      }
      assert.match(
        (await visit(browser, url, "default-src 'self'", [])).errors.join(),
        /cannot load either engine.*wasm: /s,
      );

      const bytes = [...scripts.values()].reduce((sum, size) => sum + size);
      t.diagnostic(`${bytes} bytes gzipped`);
      assert.ok(bytes <= 120_000, `${bytes} bytes gzipped`);
    },
  );
}
