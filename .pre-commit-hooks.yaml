- id: ultrarust
  name: ultrarust
  description: Checks the crates that a commit or a push changes, and their dependents.
  entry: tools/pre-commit.mjs
  language: script
  # Any file can bear on a crate, and so can a deletion, which the framework's list leaves out.
  always_run: true
  pass_filenames: false
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: 3.2.0
