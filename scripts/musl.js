'use strict';

// Builds the addon for linux-x64 with musl, on a glibc machine.

const fs = require('node:fs');
const path = require('node:path');
const { ROOT, output, run } = require('./tools');

const TARGET = 'x86_64-unknown-linux-musl';
const FOLDER = path.join(ROOT, 'target/musl');

/** Debian's Rust ships the standard library's source, from which it can build for a target that rustup lacks. */
const DEBIAN_RUST = { rustc: '/usr/bin/rustc', cargo: '/usr/bin/cargo', source: '/usr/lib/rustlib/src/rust/library' };

const hasRustupTarget = () => fs.existsSync(output('rustc', ['--print', 'target-libdir', '--target', TARGET]) ?? '');

function missingPackages() {
  const hasRust = hasRustupTarget() || Object.values(DEBIAN_RUST).every(file => fs.existsSync(file));
  const hasLinker = output('musl-gcc', ['--version']) !== null;
  return [...(hasRust ? [] : ['rustc-web', 'cargo-web', 'rust-web-src']), ...(hasLinker ? [] : ['musl-tools'])];
}

/** Installs what is missing where it can, as root on Debian, and otherwise says what to install. */
function requireToolchain() {
  const packages = missingPackages();
  if (packages.length > 0 && process.getuid?.() === 0 && output('apt-get', ['--version']) !== null) {
    console.error(`Installing ${packages.join(', ')} for the musl build`);
    try {
      run('apt-get', ['update']);
      run('apt-get', ['install', '--yes', '--no-remove', '--no-install-recommends', ...packages]);
    } catch (error) {
      console.error(String(error));
    }
  }
  const stillMissing = missingPackages();
  if (stillMissing.length > 0) {
    throw new Error(
      `cannot build the musl binary. It needs musl-gcc (the package musl-tools) and \`rustup target add ${TARGET}\`.\n` +
        `On Debian 12 this is enough: apt-get install ${stillMissing.join(' ')}`,
    );
  }
}

/**
 * A folder with nothing but libgcc_s, which unwinds panics. musl-gcc has none, and the system's
 * library folder would bring glibc with it. Alpine's Node images have their own at run time.
 */
function libgccFolder() {
  const folder = path.join(FOLDER, 'libgcc');
  fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(folder, { recursive: true });
  const library = fs.realpathSync(output('gcc', ['-print-file-name=libgcc_s.so.1']) ?? 'libgcc_s.so.1');
  ['libgcc_s.so', 'libgcc_s.so.1'].forEach(name => fs.symlinkSync(library, path.join(folder, name)));
  return folder;
}

/**
 * Returns the path of the library.
 * @param {string[]} [cargoArguments]
 */
function buildForMusl(cargoArguments = []) {
  requireToolchain();
  const flags = ['-Ctarget-feature=-crt-static', '-Clinker=musl-gcc', `-L${libgccFolder()}`];
  const env = { ...process.env, CARGO_ENCODED_RUSTFLAGS: flags.join('\x1f') };
  const args = ['build', '--release', '--locked', '--target', TARGET, '--target-dir', FOLDER, ...cargoArguments];
  if (hasRustupTarget()) {
    run('cargo', args, { env });
  } else {
    // Naming the features leaves out backtraces, which a stripped binary cannot use.
    run(DEBIAN_RUST.cargo, [...args, '-Zbuild-std=std,panic_unwind', '-Zbuild-std-features=panic-unwind'], {
      env: { ...env, RUSTC: DEBIAN_RUST.rustc, RUSTC_BOOTSTRAP: '1' },
    });
  }
  return path.join(FOLDER, TARGET, 'release/libtaskcluster_lib_scopes.so');
}

module.exports = { buildForMusl };
