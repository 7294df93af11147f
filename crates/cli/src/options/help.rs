//! What `--help` says beside the options. No line is wider than 80 columns.

macro_rules! help {
    ($details:literal, $examples:literal) => {
        concat!(
            $details,
            "\nExit 2 means that it could not fully answer, and standard error says why.\n\nExamples:",
            $examples
        )
    };
}

pub const GENERAL: &str = help!(
    "Without --from or --root-url, it asks the deployment at $TASKCLUSTER_ROOT_URL.
`taskcluster-scopes COMMAND --help` has that command's options and examples.
Exit 0 means yes or clean. Exit 1 means refused, different or errors found.",
    "
  taskcluster-scopes why live.log --from roles.json
  taskcluster-scopes check --client project/app/bot secrets:get:app/key
  taskcluster-scopes expand --role project:app:ci
  taskcluster-scopes who secrets:get:app/key
  taskcluster-scopes diff tc-admin.json --root-url https://tc.example.com
  taskcluster-scopes lint roles.json"
);

pub const WHY: &str = help!(
    "FILE has an error message, or a log with one in it. LINK is the link to a task.
With neither, paste the message. It checks whoever the message names, unless you
name someone else with --client, --role or --scope.
Exit 0 if every refusal is granted by now. Exit 1 if not, or if it cannot tell.",
    "
  taskcluster-scopes why live.log --from roles.json
  taskcluster-scopes why https://tc.example.com/tasks/Ab3dEf6hQ1jKlMn0pQrStg"
);

pub const CHECK_USAGE: &str = "taskcluster-scopes check HOLDER REQUIRED...
       taskcluster-scopes check [HOLDER] --task FILE
       taskcluster-scopes check --task .taskcluster.yml --repo OWNER/NAME
HOLDER is any mix of --client ID, --role ID and --scope SCOPE.";

pub const CHECK: &str = help!(
    "REQUIRED is a scope or a JSON expression.
FILE has tasks, a task graph, or hooks. Hooks need no HOLDER.
EVENT is branch:NAME, tag:NAME, pull-request, pull-request-untrusted or
release:ACTION. Without one, it checks each that the file or a role names, and
the usual ones.
Exit 0 if it is allowed. Exit 1 if it is refused, or you named no one to check.",
    "
  taskcluster-scopes check --client project/app/bot secrets:get:app/key
  taskcluster-scopes check --role project:app:ci --task task-graph.json
  taskcluster-scopes check --task .taskcluster.yml --repo example/app"
);

pub const EXPAND_USAGE: &str = "taskcluster-scopes expand (--client ID | --role ID | --scope SCOPE)...";

pub const EXPAND: &str = help!(
    "It prints every scope, including those that come from roles.",
    "
  taskcluster-scopes expand --role project:app:ci"
);

pub const WHO_USAGE: &str = "taskcluster-scopes who REQUIRED
       taskcluster-scopes who --any 'PREFIX*'";

pub const WHO: &str = help!(
    "REQUIRED is a scope or a JSON expression.
It also lists others who can do the same, by a higher priority, read-write
access or starting a hook.
Exit 0 if anyone can do it, and 1 if no one can.",
    "
  taskcluster-scopes who secrets:get:app/key
  taskcluster-scopes who --any 'secrets:get:app/*'"
);

pub const DIFF: &str = help!(
    r#"OLD and NEW are files or folders of roles and clients, or the output of
`tc-admin generate --json`. Without OLD, it uses --from or the deployment.
Exit 1 if anyone gains or loses a scope, or strangers reach one by a hook.
With --fail-on, exit 1 only for that kind of change. "strangers" is any gain for
people with no special access, such as whoever opens a pull request, or for a
hook that they can start.
A file of policies looks like {"github.com/org/*": "public_restricted"}. With
--fail-on, give --old-policies beside --policies.
--only-scopes and --only-holders affect the exit code only with --fail-on."#,
    "
  taskcluster-scopes diff tc-admin.json --root-url https://tc.example.com
  taskcluster-scopes diff new.json --fail-on strangers --accepted accepted.json
  taskcluster-scopes diff old/ new/ --fail-on gain --only-scopes secrets:"
);

pub const LINT: &str = help!(
    "A PATH is the same as --from PATH.
Exit 0 if there are no errors, and 1 otherwise.",
    "
  taskcluster-scopes lint roles.json
  taskcluster-scopes lint --strict --root-url https://tc.example.com"
);

pub const COMPLETIONS: &str = "Examples:
  source <(taskcluster-scopes completions bash)
  source <(taskcluster-scopes completions zsh)
  taskcluster-scopes completions fish | source";
