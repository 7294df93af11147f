'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { ROOT, temporaryFolder } = require('./support/folders');

require('..');

const WORKING_BINARY = Object.keys(require.cache).find(file => file.endsWith('.node'));
const PLATFORM = `${process.platform}-${process.arch}`;
const onLinux = { skip: process.platform !== 'linux' && 'only Linux has two binaries' };
const named = suffix => `taskcluster-lib-scopes.${PLATFORM}${suffix}.node`;

/** A copy of the loader beside these files. */
function loaderWith(t, files) {
  const loader = 'js/engine/native.js';
  const folder = temporaryFolder(t, { ...files, [loader]: fs.readFileSync(path.join(ROOT, loader), 'utf8') });
  return { folder, load: require(path.join(folder, loader)).loadNative };
}

test('whichever binary loads is used, under either name', onLinux, t => {
  for (const [working, broken] of [
    ['-gnu', '-musl'],
    ['-musl', '-gnu'],
  ]) {
    const { folder, load } = loaderWith(t, { [named(broken)]: 'not a library' });
    fs.copyFileSync(WORKING_BINARY, path.join(folder, named(working)));
    assert.equal(load().patternMatch('a*', 'ab'), true);
  }
});

test('if none loads, the error names the platform, the attempts and the way to build', onLinux, t => {
  const { folder, load } = loaderWith(t, { [named('-gnu')]: 'not a library', [named('-musl')]: 'nor this' });
  const parts = [`on ${PLATFORM}`, `${named('-gnu')}: `, `${named('-musl')}: `, `npm run build --prefix "${folder}"`];
  assert.throws(load, ({ message }) => parts.every(part => message.includes(part)));
});

test("another platform's binary is not tried", t => {
  const { load } = loaderWith(t, { 'taskcluster-lib-scopes.plan9-mips.node': '' });
  assert.throws(load, ({ message }) => message.includes('no such file') && !message.includes('plan9'));
});
