'use strict';

// Each way in which a message states a fact about a refusal. A new layout is a new row, and nothing else.
//
// A row has a heading, which is a regular expression in which a space stands for any gap, since lines get wrapped,
// joined and quoted. `read` gets the heading's groups and the text up to the next heading. Two rows in a text are one
// message if the second `follows` the first, or the first `leadsTo` the second. The tests read each `sample`.

/** @import { ScopeExpression } from '../../index.js' */
/** @import { Block } from './blocks.js' */

const {
  SCOPE_LIKE,
  cutShort,
  readAlternatives,
  readArray,
  readConjunction,
  readExpression,
  readList,
  readRequirements,
  trimmed,
  wholeScope,
} = require('./blocks.js');

/**
 * Who checked the scopes, or whose they were, where that changes the answer.
 * @typedef {object} Origin
 * @property {string} name
 * @property {string} [subject] who was refused, if the message names no client
 * @property {string} [note] what the reader should know
 * @property {string} [noteWithoutMissing] the same, if the message does not say which of the required scopes are missing
 * @property {string[]} [held] what the holder has, although the message does not say
 * @property {boolean} [isTask] whether the scopes that fell short are a task's
 * @property {boolean} [listsHeld] whether the message lists every scope that counted, so that anonymous is not added
 */

/**
 * @typedef {object} Facts
 * @property {string} [clientId]
 * @property {string} [task] the label of the task that could not be created
 * @property {string[]} [held]
 * @property {Block} [missing]
 * @property {Block} [required]
 * @property {number} [end] where the block ends, if what follows it matters
 */

/**
 * @typedef {object} Body
 * @property {string} text
 * @property {string | undefined} next the name of the row after this one
 */

/**
 * @typedef {object} Layout
 * @property {string} sample
 * @property {string} heading
 * @property {(groups: string[], body: Body) => Facts} read
 * @property {string[]} [follows]
 * @property {string[]} [leadsTo] for an opening, which may come before another kind of error too
 * @property {number} [within] how many characters may come before the next heading of its message, if not the usual
 * @property {Origin} [origin]
 * @property {string} [service] whose own client acts with the `held` of this row, as a part of that client's id
 * @property {boolean} [quotesOthers] whether its message may go on to quote another client's refusal
 */

const HELD = 'the list of held scopes';
const MISSING = 'the missing expression';
const REQUIRED = 'the required expression';

/** @type {Origin} */
const NO_CREDENTIALS = { name: 'anonymous', subject: 'A request without credentials', held: ['assume:anonymous'] };

/** @type {Origin} */
const WORKER = {
  name: 'worker',
  subject: 'A task',
  note: 'Its worker refused to run it.',
  isTask: true,
  listsHeld: true,
};

/** @type {Origin} */
const CERTIFICATE = {
  name: 'certificate',
  note: 'That client issued temporary credentials, and needs these scopes itself to do so.',
  noteWithoutMissing: 'The message lists all that were asked for, and not only those that are missing.',
};

/** An id or a scope, which loses its backticks when it is copied from a page: `` `a:b` `` or `a:b`. */
const CODE = '`?([^\\s`]{1,1000})`?';
/** `'`, as typed, curly, escaped or in HTML. */
const APOSTROPHE = "(?:\\\\?'|\u2019|&#39;)";
/** The end of `a:b, c:d.  The temporary credentials were not generated correctly.` */
const END_OF_CERTIFICATE = /\.[\s>]{1,100}The[\s>]{1,100}temporary/;

/**
 * @param {ScopeExpression} value
 * @returns {Block}
 */
const whole = value => ({ value, ending: 'closed', end: 0 });

/**
 * A worker's list has no brackets, so only the heading after it shows that it is whole.
 * @param {Body} body
 */
function untilTaskScopes({ text, next }) {
  if (next !== 'taskScopes') {
    throw cutShort(REQUIRED);
  }
  return text;
}

/** @type {Record<string, Layout>} */
const LAYOUTS = {
  // Any service.
  client: {
    sample: 'Client ID web/bot does not have sufficient scopes and',
    heading: `Client ID ${CODE} does not have sufficient scopes and`,
    read: ([clientId]) => ({ clientId }),
    within: 100,
  },
  missing: {
    sample: 'is missing the following scopes:\n\n```\nsecrets:get:a\n```',
    heading: 'missing the following scopes:',
    read: (_, { text }) => ({ missing: readExpression(text, MISSING) }),
    follows: ['client'],
  },
  required: {
    sample: 'This request requires the client to satisfy the following scope expression:\n\n```\nsecrets:get:a\n```',
    heading: 'This request requires the client to satisfy the following scope expression:',
    read: (_, { text }) => ({ required: readExpression(text, REQUIRED) }),
    follows: ['missing'],
  },
  noCredentials: {
    sample:
      'This request requires Taskcluster credentials that satisfy the following scope expression:\n\n```\nsecrets:get:a\n```',
    heading: 'This request requires Taskcluster credentials that satisfy the following scope expression:',
    read: (_, { text }) => ({ required: readExpression(text, REQUIRED) }),
    origin: NO_CREDENTIALS,
  },

  // The GitHub service's comments.
  githubScopes: {
    sample: 'attempted to create a task for this event with the following scopes:\n\n```\n["assume:repo:a"]\n```',
    heading: 'attempted to (?:create a task|trigger a hook) for this event with the following scopes:',
    read(_, { text }) {
      const { scopes, end } = readArray(text, HELD);
      return { held: scopes, end };
    },
    leadsTo: ['client'],
    service: 'github',
  },
  githubCancel: {
    sample: 'attempted to cancel previously created task groups with following scopes:\n\n```\na:1, b:2\n```',
    heading: 'attempted to cancel previously created task groups with following scopes:',
    read(_, { text, next }) {
      const { scopes, end } = readList(text, HELD, { separator: ', ', isFollowed: next === 'client' });
      return { held: scopes, end };
    },
    leadsTo: ['client'],
    service: 'github',
  },
  githubHook: {
    sample: 'The expansion of these scopes is missing `github:trigger-hook:a/b`, which is required',
    heading: `The expansion of these scopes is missing ${CODE}, which`,
    read: ([scope]) => ({ missing: whole(wholeScope(scope, MISSING)) }),
    follows: ['githubScopes'],
  },
  githubArtifact: {
    sample: 'grant the GitHub service the `queue:get-artifact:private/a.md` scope.',
    heading: 'grant the GitHub service the (?:`([^`\\n]{1,1000})`|(queue:\\S{1,1000}) scope\\.)',
    read: ([quoted, bare]) => ({ missing: whole(wholeScope(quoted ?? bare, MISSING)) }),
    origin: {
      name: 'artifact',
      subject: 'The GitHub service',
      note: 'The GitHub service needs it to read the artifact. A public artifact needs no scope.',
    },
  },

  // The hooks service.
  hookRole: {
    sample: 'The role `hook-id:a/b` does not have sufficient scopes to create the task:',
    heading: `The role ${CODE} does not have sufficient scopes to create the task:`,
    read: ([roleId]) => ({ held: [`assume:${roleId}`] }),
    leadsTo: ['client'],
    service: 'hook',
  },
  hookEmail: {
    sample: 'The hooks service was unable to create a task for hook a/b,\n  for which you are listed as owner.',
    heading: 'was unable to create a task for hook (\\S{1,1000}), for which you are listed as owner',
    read: ([hook]) => ({ held: [`assume:hook-id:${hook}`] }),
    quotesOthers: true,
    leadsTo: ['client'],
    service: 'hook',
  },

  // taskgraph.
  taskLabel: {
    sample: "ERROR: Could not create 'build-linux':",
    heading: `ERROR: Could not create ${APOSTROPHE}([^'\\\\\\n]{1,300})${APOSTROPHE}:`,
    read: ([task]) => ({ task }),
    leadsTo: ['client', 'noCredentials'],
    within: 100,
  },

  // Workers.
  feature: {
    sample: 'Feature "mounts" requires scopes:\n\n(a:1 and a:2), or\nb:1\n\n',
    heading: 'Feature \\S{1,100}(?: \\S{1,100}){0,4}? requires scopes:',
    read: (_, body) => ({ required: whole(readAlternatives(untilTaskScopes(body), REQUIRED)) }),
    within: Infinity,
    origin: WORKER,
  },
  d2g: {
    sample: 'd2g task requires scopes:\n\n(a:1, or\na:2)\nAND\n(b:1)\n\n',
    heading: 'd2g task requires scopes:',
    read(_, body) {
      // It lists only the requirements that are not met.
      const unmet = whole(readRequirements(untilTaskScopes(body), REQUIRED));
      return { missing: unmet, required: unmet };
    },
    within: Infinity,
    origin: WORKER,
  },
  taskScopes: {
    sample: 'but task only has scopes:\n\nc:1 and c:2\n\n',
    heading: 'but task only has scopes:',
    read(_, { text, next }) {
      if (next === 'workerEnd') {
        return { held: readConjunction(text, HELD) };
      }
      // The list is one line, so it is whole if that line ends.
      const rest = text.trimStart();
      const held = readConjunction(rest.slice(0, rest.indexOf('\n') + 1), HELD);
      if (!held.every(scope => SCOPE_LIKE.test(scope))) {
        throw cutShort(HELD);
      }
      return { held };
    },
    follows: ['feature', 'd2g'],
    within: Infinity,
  },
  workerEnd: {
    sample: 'You probably should add some scopes to your task definition',
    heading: 'You probably should add some scopes',
    read: () => ({}),
    follows: ['taskScopes'],
  },

  // The auth service, on restricted and temporary credentials.
  credentialScopes: {
    sample: 'Supplied credentials do not satisfy authorizedScopes; credentials have scopes:\n\n```\na:1\na:2\n```',
    heading: 'credentials have scopes:',
    read(_, { text, next }) {
      const { scopes, end } = readList(text, HELD, { isFollowed: next === 'authorizedScopes' });
      return { held: scopes, end };
    },
  },
  authorizedScopes: {
    sample: 'authorizedScopes are:\n\n```\na:1\nb:1\n```',
    heading: 'authorizedScopes are:',
    read: (_, { text }) => ({ required: whole({ AllOf: readList(text, REQUIRED, { isFollowed: false }).scopes }) }),
    follows: ['credentialScopes'],
    origin: {
      name: 'authorizedScopes',
      note: 'The request asked to be narrowed to scopes that its credentials lack. Grant them, or take them out of authorizedScopes.',
      listsHeld: true,
    },
  },
  certificateScopes: {
    sample:
      "ext.certificate issuer `web/bot` doesn't satisfy all certificate scopes a:1, b:1.  The temporary credentials",
    heading: `ext\\.certificate issuer ${CODE} doesn${APOSTROPHE}t satisfy all certificate scopes`,
    read([clientId], { text }) {
      const list = text.slice(0, Math.max(0, text.search(END_OF_CERTIFICATE)));
      const scopes = list.replaceAll(',\n', ', ').split(', ');
      return { clientId, required: whole({ AllOf: scopes.map(scope => wholeScope(trimmed(scope), REQUIRED)) }) };
    },
    origin: CERTIFICATE,
  },
  certificateClient: {
    sample: "ext.certificate issuer `web/bot` doesn't have `auth:create-client:web/temp` for supplied clientId.",
    heading: `ext\\.certificate issuer ${CODE} doesn${APOSTROPHE}t have ${CODE} for supplied`,
    read: ([clientId, scope]) => ({ clientId, missing: whole(wholeScope(scope, MISSING)) }),
    origin: CERTIFICATE,
  },

  // The web interface.
  action: {
    sample: "Action is misconfigured: decision task's scopes do not satisfy in-tree:hook-action:a/b\n",
    heading: `decision task${APOSTROPHE}s scopes do not satisfy`,
    read: (_, { text }) => ({ missing: readExpression(text, MISSING) }),
    origin: {
      name: 'action',
      subject: 'An action',
      note: 'The task that lacks it is the decision task.',
      isTask: true,
    },
  },
};

module.exports = { LAYOUTS, MISSING, NO_CREDENTIALS, REQUIRED };
