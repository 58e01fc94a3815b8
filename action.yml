name: UltraRust
description: Checks a Cargo workspace, and shows the findings as annotations and in the job summary.
inputs:
  path:
    description: The workspace's folder.
    default: .
  since:
    description: Check only what changed since this ref. It needs the history (fetch-depth 0). Empty checks everything.
    default: ${{ github.event.pull_request.base.sha || github.event.merge_group.base_sha }}
  args:
    description: More arguments for `ultrarust check`, one on each line.
    default: ""
runs:
  using: composite
  steps:
    - uses: actions/setup-node@v5
      with:
        node-version: 22
        package-manager-cache: false
    - name: Build UltraRust
      shell: bash
      run: |
        cd "$GITHUB_ACTION_PATH"
        npm ci --include=dev --ignore-scripts --no-audit --no-fund
        npm run --silent prepare
    - name: Check
      shell: bash
      env:
        INPUT_PATH: ${{ inputs.path }}
        INPUT_SINCE: ${{ inputs.since }}
        INPUT_ARGS: ${{ inputs.args }}
      run: |
        # In the workspace's folder, rustup goes by the toolchain that is pinned there.
        if command -v rustup >/dev/null; then (cd -- "$INPUT_PATH" && rustup component add clippy); fi
        args=(check --format github "--project-dir=$INPUT_PATH")
        if [ -n "$INPUT_SINCE" ]; then args+=("--since=$INPUT_SINCE"); fi
        while IFS= read -r arg; do
          if [ -n "$arg" ]; then args+=("$arg"); fi
        done <<<"$INPUT_ARGS"
        node "$GITHUB_ACTION_PATH/dist/cli.js" "${args[@]}"
