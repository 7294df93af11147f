'use strict';

// What people hand over in place of plain JSON.

/** ```` ``` ````, ```` ```json ```` or `~~~`, alone on its line. JSON has no such line. */
const FENCE_LINE = /^\s*(?:`{3,}|~{3,}) ?[\w-]*\s*$/;
/** A key of a listing or a task, such as `"roleId":`. */
const TELLING_KEY = /"(?:roleId|clientId|hookId|scopes)"\s*:/;
/** What tc-admin prints without --json: `managed:` and later `resources:`, or in a diff `+ Role=project:app:`. */
const TC_ADMIN_TEXT = /^managed:\s[^]*^resources:|^[-+ ] {0,4}(?:\S\[\d+m)?(?:Role|Client)=/m;
/** `---`, or a first line such as `roles:` or `- roleId: a`, after any comments. */
const YAML_START = /^(?:[ \t]*(?:#.*)?\r?\n){0,200}(?:---|(?:- +)?["']?[\w$][\w:*/.-]*["']?:(?:\s|$))/;

/**
 * Whether it starts as an array or an object does.
 * @param {string} text
 */
const opensJson = text => '[{'.includes(text.trimStart()[0]);

/**
 * The JSON in a text's Markdown fences, on the lines where it was. Any other text is returned as it is, and so is
 * one that also has data outside such fences, which would be missed.
 * @param {string} text
 */
function withoutFences(text) {
  if (!text.includes('```') && !text.includes('~~~')) {
    return text;
  }
  /** @type {'outside' | 'opened' | 'json' | 'other'} */
  let state = 'outside';
  let hasDataOutside = false;
  const lines = text.split('\n').map(line => {
    if (FENCE_LINE.test(line)) {
      state = state === 'outside' ? 'opened' : 'outside';
      return '';
    }
    if (state === 'opened' && line.trim() !== '') {
      state = opensJson(line) ? 'json' : 'other';
    }
    hasDataOutside ||= state !== 'json' && TELLING_KEY.test(line);
    return state === 'json' ? line : '';
  });
  return hasDataOutside || lines.every(line => line === '') ? text : lines.join('\n');
}

/**
 * What a text is and what to run instead, as the end of a sentence; `null` unless it is a known kind of listing.
 * @param {string} text
 */
function adviceOnListing(text) {
  if (opensJson(text)) {
    return null;
  }
  if (TC_ADMIN_TEXT.test(text.slice(0, 1 << 20))) {
    return "is tc-admin's text output, which is not meant to be parsed. Run this instead:\n  tc-admin generate --json";
  }
  return YAML_START.test(text)
    ? "looks like YAML, and only JSON is read. For tc-admin's configuration, or a deployment's roles, run one of:\n" +
        '  tc-admin generate --json\n  taskcluster api auth listRoles'
    : null;
}

module.exports = { TELLING_KEY, YAML_START, adviceOnListing, opensJson, withoutFences };
