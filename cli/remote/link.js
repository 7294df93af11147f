'use strict';

// Takes apart the links to a task that people have.

const { CommandError } = require('../common/messages.js');

/** `https://…` or `HTTP://…`, which no file is called. */
const LINK_START = /^https?:\/\//i;
/** A task's page or API URL, as the root's path, the id, the run and the rest: `/tc` `/tasks/ID` `/runs/0` `/logs/a.log`. */
const TASK_PATH = /^(.*?)\/(?:tasks|api\/queue\/v1\/task)\/([\w-]{22})(?:\/runs\/(\d{1,9}))?(\/.*)?$/;
/** The artifact in the rest: `/logs/live/public/a.log`, `/logs/public%2Fa.log`, `/artifacts/public/a.log`. */
const ARTIFACT = /^\/(?:logs\/live|logs|artifacts)\/(?!https?(?::|%3A))(.+?)\/?$/i;
/** After a run, any other rest is an artifact too, as GitHub's check runs link to it: `/public/build/a.txt`. */
const ARTIFACT_OF_RUN = /^\/(?!(?:logs|artifacts)(?:\/|$))(.+?)\/?$/i;
/** `/tasks/groups/ID` or `/api/queue/v1/task-group/ID/list`. */
const GROUP_PATH = /\/(?:tasks\/groups|task-group)(?:\/|$)/;
/** A link in other text, without the brackets and quotes around it: `(https://tc.example.com/tasks/ID)`. */
const LINK_IN_TEXT = /https?:\/\/[\w.:/%#?&=~+-]{1,500}/g;

/** @typedef {{ rootUrl: string, taskId: string, runId: number | null, artifact: string | null }} Link */

/** @param {string} operand */
const isLink = operand => LINK_START.test(operand);

/**
 * @param {URL} url
 * @returns {Link | null}
 */
function linkIn({ origin, pathname }) {
  const [, root, taskId, run, rest = ''] = pathname.match(TASK_PATH) ?? [];
  const [, artifact = null] = rest.match(ARTIFACT) ?? (run ? rest.match(ARTIFACT_OF_RUN) : null) ?? [];
  return taskId ? { rootUrl: origin + root, taskId, runId: run ? Number(run) : null, artifact } : null;
}

/** @param {string} operand */
function parseLink(operand) {
  const url = URL.canParse(operand) ? new URL(operand) : null;
  if (url?.username || url?.password) {
    throw new CommandError('the link holds credentials, and none are ever sent. Take them out.');
  }
  const link = url && linkIn(url);
  if (link) {
    return link;
  }
  throw new CommandError(
    GROUP_PATH.test(url?.pathname ?? '')
      ? "that is a task group's link. Open the task that failed, which is often the decision task, and give its link."
      : "that is not a task's link, which looks like https://tc.example.com/tasks/Ab3dEf6hQ1jKlMn0pQrStg",
  );
}

/**
 * The first few links to tasks in a text. They are only ever printed: whoever wrote the text chose their hosts.
 * @param {string} text
 * @param {number} most
 */
function taskLinksIn(text, most) {
  const links = new Set();
  for (const [found] of text.matchAll(LINK_IN_TEXT)) {
    // Neither a query nor the full stop of a sentence is part of it.
    const [address] = (found.endsWith('.') ? found.slice(0, -1) : found).replaceAll('#', '?').split('?');
    const isTask =
      address.includes('/task') && !address.includes('&') && URL.canParse(address) && linkIn(new URL(address));
    if (isTask && links.add(address).size === most) {
      break;
    }
  }
  return [...links];
}

module.exports = { isLink, parseLink, taskLinksIn };
