# .github/workflows/fleet.yml, in a repository that has diag in its package.json and an inventory.yaml.
# The runners must be able to reach the switches.
name: fleet
on:
  schedule:
    - cron: '17 * * * *'
  workflow_dispatch:

jobs:
  sweep:
    runs-on: self-hosted
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: npm ci
      # The merge gives the verdict. A shard that has left no result is UNKNOWN there.
      - continue-on-error: true
        env:
          SHARD: ${{ matrix.shard }}
          DIAG_SSH_PASSWORD: ${{ secrets.SWITCH_PASSWORD }}
        run: npx --no diag sweep --inventory inventory.yaml --shard "$SHARD/2" -o "shard-$SHARD.json"
      - uses: actions/upload-artifact@v4
        with:
          name: shard-${{ matrix.shard }}
          path: shard-${{ matrix.shard }}.json

  report:
    needs: sweep
    if: always()
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: npm ci
      - uses: actions/download-artifact@v4
        with:
          pattern: shard-*
          merge-multiple: true
      - run: npx --no diag sweep merge shard-*.json --format markdown >> "$GITHUB_STEP_SUMMARY"
