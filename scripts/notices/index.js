'use strict';

// Gathers the licence notices of all that a binary links.

const fs = require('node:fs');
const path = require('node:path');
const { output } = require('../tools');

const NOTICES_FILE = 'THIRD-PARTY-NOTICES.txt';
const LICENCE_FILE = /^(licen[cs]e|unlicense|copying|copyright|notice)/i;
const RULE = '-'.repeat(80);

/** @type {Record<string, string>} For the crates that are published without their repository's licence file. */
const LICENCE_BY_REPOSITORY = { 'https://github.com/napi-rs/napi-rs': 'napi-rs.txt' };

/**
 * @typedef {object} Crate as `cargo metadata` has it
 * @property {string} id
 * @property {string} name
 * @property {string} version
 * @property {string} license
 * @property {string[]} authors
 * @property {string | null} repository
 * @property {string | null} source `null` for our own
 * @property {string} manifest_path
 * @property {{ kind: string[] }[]} targets
 */

/** @param {string[]} parts of a path */
const readText = (...parts) => fs.readFileSync(path.join(...parts), 'utf8').trim();

/**
 * Macros and build scripts only run in the compiler, so they are left out with all that they need.
 * @param {string} manifest
 * @param {string} [target] without one, those of any platform
 */
function linkedCrates(manifest, target) {
  const args = [`--manifest-path=${manifest}`, ...(target ? [`--filter-platform=${target}`] : [])];
  const metadata = output('cargo', ['metadata', '--locked', '--format-version=1', ...args]);
  if (metadata === null) {
    throw new Error(`\`cargo metadata --locked\` failed for ${manifest}`);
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
  return packages.filter(({ id, source }) => linked.has(id) && source !== null);
}

/** @param {Crate} crate */
function licenceTexts({ manifest_path: manifest, repository }) {
  const folder = path.dirname(manifest);
  const files = fs.readdirSync(folder, { withFileTypes: true }).filter(one => one.isFile());
  const names = files.map(({ name }) => name).filter(name => LICENCE_FILE.test(name));
  const kept = LICENCE_BY_REPOSITORY[repository ?? ''];
  return [...names.sort().map(name => readText(folder, name)), ...(kept ? [readText(__dirname, kept)] : [])];
}

/**
 * @param {Crate} crate
 * @param {string} version
 */
function heading({ name, license, authors, repository }, version) {
  const details = [...authors, repository ?? []].flat().map(line => `  ${line}`);
  return [`${name} ${version} (${license})`, ...details].join('\n');
}

/**
 * The text of the file. Each licence text stands once, under all the crates that came with it.
 * @param {string} manifest of the package that is built
 * @param {{ target?: string, hasStaticGlibc?: boolean }} [build]
 */
function notices(manifest, { target, hasStaticGlibc } = {}) {
  const own = linkedCrates(manifest, target);
  const standard = linkedCrates(path.join(__dirname, 'standard-library/Cargo.toml'));
  /** @type {Map<string, Set<string>>} */
  const namesByText = new Map([[readText(__dirname, 'unicode.txt'), new Set(["the standard library's Unicode data"])]]);
  if (hasStaticGlibc) {
    namesByText.set(readText(__dirname, 'glibc.txt'), new Set(['the C library']));
  }
  for (const crate of [...own, ...standard]) {
    licenceTexts(crate).forEach(text => namesByText.set(text, (namesByText.get(text) ?? new Set()).add(crate.name)));
  }
  const parts = [
    "The compiled code here includes Rust's standard library (MIT OR Apache-2.0, by the Rust Project Developers), with\n" +
      'its Unicode data (Unicode-3.0), and code from these crates. The licence texts that they came with follow. A crate\n' +
      "that came with none is under the same licence's text there, with its own authors as the copyright holders.",
    ...own.map(crate => heading(crate, crate.version)),
    ...standard.map(crate => heading(crate, 'in the standard library')),
    ...Array.from(namesByText, ([text, names]) => `${RULE}\nFrom ${[...names].join(', ')}\n${RULE}\n\n${text}`),
  ];
  return `${parts.join('\n\n')}\n`;
}

module.exports = { NOTICES_FILE, notices };
