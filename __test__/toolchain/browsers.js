'use strict';

// Opens a page on 127.0.0.1 in each browser. Each returns a function that closes the browser again.

const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const path = require('node:path');
const { setTimeout } = require('node:timers/promises');

const CHROMIUM = process.env.CHROMIUM ?? 'chromium';
const FIREFOX = process.env.FIREFOX ?? 'firefox-esr';
/** What each browser needs. */
const PROGRAMS = { Chromium: [CHROMIUM], Firefox: [FIREFOX], WebKit: ['xvfb-run', 'xauth', 'WebKitWebDriver'] };

/** Starts a command in a process group of its own, since browsers leave children behind. */
function start(command, args, home) {
  const child = spawn(command, args, { detached: true, stdio: 'ignore', env: { ...process.env, HOME: home } });
  const exited = once(child, 'exit');
  return async () => {
    process.kill(-child.pid, 'SIGTERM');
    await exited;
  };
}

async function freePort() {
  const server = net.createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

async function askDriver(url, body) {
  for (let tries = 0; ; tries++) {
    try {
      const { value } = await (await fetch(url, { method: 'POST', body: JSON.stringify(body) })).json();
      return value?.error ? Promise.reject(new Error(value.message)) : value;
    } catch (error) {
      // It takes a moment to listen.
      if (tries > 300) {
        throw error;
      }
      await setTimeout(100);
    }
  }
}

// The page's own server is also the proxy, so that a browser's background requests go nowhere else.
const BROWSERS = {
  Chromium: (url, home) =>
    start(
      CHROMIUM,
      [
        ...['--headless', '--disable-gpu', '--disable-quic', '--no-first-run', '--disable-background-networking'],
        ...['--disable-component-update', '--disable-sync', `--user-data-dir=${home}`, `--proxy-server=${url.host}`],
        ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
        ...['--remote-debugging-port=0', url.href],
      ],
      home,
    ),

  Firefox(url, home) {
    const settings = {
      'network.proxy.type': 1,
      'network.proxy.http': url.hostname,
      'network.proxy.http_port': Number(url.port),
      'network.proxy.ssl': url.hostname,
      'network.proxy.ssl_port': Number(url.port),
      'network.proxy.allow_bypass': false,
      'network.proxy.failover_direct': false,
      'network.dns.disabled': true,
      'network.captive-portal-service.enabled': false,
      'network.connectivity-service.enabled': false,
    };
    const lines = Object.entries(settings).map(pair => `user_pref(${JSON.stringify(pair).slice(1, -1)});\n`);
    fs.writeFileSync(path.join(home, 'user.js'), lines.join(''));
    return start(FIREFOX, ['--headless', '--no-remote', '--profile', home, url.href], home);
  },

  async WebKit(url, home) {
    const port = await freePort();
    const close = start('xvfb-run', ['--auto-servernum', 'WebKitWebDriver', `--port=${port}`], home);
    try {
      const sessions = `http://127.0.0.1:${port}/session`;
      const { sessionId } = await askDriver(sessions, { capabilities: { alwaysMatch: { pageLoadStrategy: 'none' } } });
      await askDriver(`${sessions}/${sessionId}/url`, { url });
      return close;
    } catch (error) {
      await close();
      throw error;
    }
  },
};

module.exports = { BROWSERS, PROGRAMS };
