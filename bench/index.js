'use strict';

const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { parseArgs } = require('node:util');
const { CASES } = require('./calls');
const { reportSpeed } = require('./speed');

const { values: options } = parseArgs({
  options: { roles: { type: 'string' }, only: { type: 'string', default: '' } },
});

/** @type {{ expandedScopes: string[] }[] | undefined} */
const roles = options.roles ? JSON.parse(fs.readFileSync(path.resolve(process.env.INIT_CWD ?? '', options.roles), 'utf8')) : undefined;

console.log(`Node ${process.version}, ${os.cpus()[0].model}, ${os.availableParallelism()} cores`);
reportSpeed(CASES.filter(({ name }) => new RegExp(options.only).test(name)), roles?.map(role => role.expandedScopes));
