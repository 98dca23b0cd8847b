#!/bin/sh
# Do the engines agree on random chain queries, and how long does each take? Run it from the checkout's root.
# Results go to the given folder, out/experiment by default. Running it again goes on where it stopped.
set -e
folder=${1:-out/experiment}
[ -d "$folder/instances" ] || npm run --silent generate -- chain-1k "$folder/instances" --count 3 --scale 0.1
npm run --silent batch -- "$folder/instances/*.dl" --task causes --engine native,asp --timeout 60 \
  --out "$folder/results.jsonl" --resume
npx tsx examples/experiment/compare.ts "$folder/results.jsonl"
