- id: taskcluster-scopes
  name: Check the scopes of .taskcluster.yml
  description: Renders the file for each event, and checks its tasks against the roles. Give --repo and --root-url as args.
  entry: taskcluster-scopes check --task .taskcluster.yml
  # pip builds the wheel, which has only the binary.
  language: python
  files: ^\.taskcluster\.yml$
  pass_filenames: false
