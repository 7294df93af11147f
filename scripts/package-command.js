'use strict';

// Builds the command for this machine, and writes its binary, its wheel and their notices to dist/.

const fs = require('node:fs');
const path = require('node:path');
const { forCommand } = require('./compile');
const { notices } = require('./notices');
const { requireNoHomeFolder } = require('./shipping');
const { ROOT, main, output, run } = require('./tools');

const NAME = 'taskcluster-scopes';
const PYTHON_TOOLS = ['maturin==1.17.3', 'wheel==0.45.1'];
const DIST = path.join(ROOT, 'dist');
const TOOLS = path.join(ROOT, 'target/python-tools');
/** maturin puts a file of this name into the wheel. */
const NOTICES = path.join(ROOT, 'NOTICES.txt');

const isWindows = process.platform === 'win32';

/** Returns the command that runs Python. */
function installPythonTools() {
  const python = ['python3', 'python'].find(command => output(command, ['-m', 'pip', '--version']) !== null);
  if (python === undefined) {
    throw new Error('making the wheel needs Python with pip');
  }
  run(python, ['-m', 'pip', 'install', '--quiet', '--upgrade', '--target', TOOLS, ...PYTHON_TOOLS]);
  return python;
}

/**
 * A static binary needs no C library, so one wheel does for both kinds of Linux. maturin gives it only one tag.
 * @param {string} python
 * @param {string} target
 */
function tagForEveryLinux(python, target) {
  const tags = ['manylinux_2_17', 'musllinux_1_1'].map(kind => `${kind}_${target.split('-')[0]}`);
  const args = ['-m', 'wheel', 'tags', '--remove', `--platform-tag=${tags.join('.')}`, ...fs.readdirSync(DIST)];
  run(python, args, { cwd: DIST, env: { ...process.env, PYTHONPATH: TOOLS } });
}

main(() => {
  const target = output('cargo', ['-vV'])?.match(/^host: (.*)/m)?.[1];
  if (target === undefined) {
    throw new Error('building the command needs Rust, from https://rustup.rs');
  }
  const [python, { folder, args, env }] = [installPythonTools(), forCommand(target)];
  const platform = `${NAME}-${isWindows ? 'windows' : process.platform}-${process.arch}`;
  const text = notices('crates/cli/Cargo.toml', { target, hasStaticGlibc: target.endsWith('linux-gnu') });
  fs.rmSync(DIST, { recursive: true, force: true });
  fs.writeFileSync(NOTICES, text);
  try {
    run(path.join(TOOLS, 'bin/maturin'), ['build', ...args, `--out=${DIST}`, '--auditwheel=skip'], { env });
  } finally {
    fs.rmSync(NOTICES);
  }
  if (process.platform === 'linux') {
    tagForEveryLinux(python, target);
  }
  const extension = isWindows ? '.exe' : '';
  const binary = path.join(DIST, platform + extension);
  fs.copyFileSync(path.join(folder, NAME + extension), binary);
  requireNoHomeFolder(binary, fs.readFileSync(binary));
  fs.writeFileSync(path.join(DIST, `${platform}.NOTICES.txt`), text);
  fs.readdirSync(DIST).forEach(file => console.log(path.join('dist', file)));
});
