'use strict';

// Gathers the licence notices of the crates that the binaries link.

const fs = require('node:fs');
const path = require('node:path');
const { output } = require('./tools');

const NOTICES_FILE = 'THIRD-PARTY-NOTICES.txt';
const LICENCE_FILE = /^(licen[cs]e|unlicense|copying|copyright|notice)/i;
const RULE = '-'.repeat(80);

/**
 * @typedef {object} Crate as `cargo metadata` has it
 * @property {string} id
 * @property {string} name
 * @property {string} version
 * @property {string} license
 * @property {string[]} authors
 * @property {string | null} repository
 * @property {string} manifest_path
 * @property {{ kind: string[] }[]} targets
 */

/** On any platform. Macros and build scripts only run in the compiler, so they are left out with all that they need. */
function linkedCrates() {
  const metadata = output('cargo', ['metadata', '--locked', '--format-version=1']);
  if (metadata === null) {
    throw new Error('`cargo metadata --locked` failed');
  }
  /** @type {{ packages: Crate[], resolve: { root: string, nodes: { id: string, deps: any[] }[] } }} */
  const { packages, resolve } = JSON.parse(metadata);
  const macros = packages.filter(({ targets }) => targets.some(({ kind }) => kind.includes('proc-macro')));
  const linked = new Set([resolve.root]);
  for (const id of linked) {
    for (const { pkg, dep_kinds: kinds } of resolve.nodes.find(node => node.id === id)?.deps ?? []) {
      if (kinds.some((/** @type {any} */ { kind }) => kind === null) && !macros.some(macro => macro.id === pkg)) {
        linked.add(pkg);
      }
    }
  }
  return packages.filter(({ id }) => linked.has(id) && id !== resolve.root);
}

/** @param {Crate} crate */
function licenceTexts(crate) {
  const folder = path.dirname(crate.manifest_path);
  const names = fs.readdirSync(folder).filter(name => LICENCE_FILE.test(name));
  return names.sort().map(name => fs.readFileSync(path.join(folder, name), 'utf8').trim());
}

/** @param {Crate} crate */
function heading({ name, version, license, authors, repository }) {
  return [`${name} ${version} (${license})`, ...[...authors, repository ?? []].flat().map(line => `  ${line}`)].join(
    '\n',
  );
}

/** The text of the file. Each licence text stands once, under all the crates that came with it. */
function notices() {
  const crates = linkedCrates();
  /** @type {Map<string, string[]>} */
  const namesByText = new Map();
  for (const crate of crates) {
    licenceTexts(crate).forEach(text => namesByText.set(text, [...(namesByText.get(text) ?? []), crate.name]));
  }
  return [
    "The binaries and the WebAssembly of this package include Rust's standard library (MIT OR Apache-2.0, by the Rust\n" +
      'Project Developers), and code from these crates. The licence texts that they came with follow. A crate that came\n' +
      "with none is under the same licence's text there, with its own authors as the copyright holders.",
    ...crates.map(heading),
    ...Array.from(namesByText, ([text, names]) => `${RULE}\nFrom ${names.join(', ')}\n${RULE}\n\n${text}`),
  ].join('\n\n');
}

module.exports = { NOTICES_FILE, notices };
