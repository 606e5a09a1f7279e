#!/usr/bin/env bash
# A script written against the first release, with every option of its tool: release_1.sh TOOL
# It must keep passing as it is: never edit it.
set -euo pipefail
tool=$(cd "$(dirname "$1")" && pwd)/$(basename "$1")
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT
cd "$folder"

# gives PATTERN ARGUMENT...: the tool succeeds, and a line of what it prints matches.
gives() {
  "$tool" "${@:2}" >out 2>&1 && grep -Eq -- "$1" out && return
  echo "hmtree ${*:2}: expected $1, but got" && cat out && exit 1
}

cat >truth.json <<'END'
{"format": "hmtree-model", "version": 1, "initial": [0.6, 0.4],
 "transition": {"kind": "symmetric", "tensor": [[[0.8, 0.05], [0.05, 0.1]], [[0.1, 0.05], [0.05, 0.8]]]},
 "emissions": [{"column": "x", "family": "gaussian", "mean": [10, 14], "sd": [1, 1]},
               {"column": "life", "family": "gamma", "censored": "cut", "shape": [20, 20], "scale": [1, 2]},
               {"column": "n", "family": "poisson", "rate": [1, 5]},
               {"column": "fate", "family": "bernoulli", "p": [0.2, 0.7]}]}
END
gives '^[0-9]+\.[0-9]+' --version
gives simulate --help
gives '^\(' simulate --model truth.json --trees 1 --generations 2 --children 2 --format newick
"$tool" simulate --model truth.json --trees 20 --generations 4 --seed 1 --output plain.csv
awk 'NR == 1 { print $0 ",dose"; next } { print $0 "," (NR > 151 ? "high" : "low") }' plain.csv >cells.csv
gives 'share of roots' describe --model truth.json -o -

gives '^-2170\.887919' score cells.csv --model truth.json --threads 1 -o -
gives '^id,log_likelihood$' score cells.csv --model truth.json --per-tree --known state
gives '^id,parent,state,p0,p1,sample0,best0$' decode cells.csv --model truth.json --samples 1 --best 1 --seed 2 \
  --threads 1 --known state --format csv -o -
gives 'entropy: ' decode cells.csv --model truth.json --entropy

fit=(fit cells.csv --restarts 2 --seed 1 --threads 1)
for spec in x x:lognormal life:gamma:cut life:lognormal:cut life:gaussian:cut n:poisson n:negative_binomial \
  fate:bernoulli dose:categorical x,life:multivariate_gaussian x,life:diagonal_gaussian; do
  gives '"version": 1' "${fit[@]}" --states 2 --observe $spec --quiet
done
for kind in coupled symmetric independent per_arity; do
  gives "\"kind\": \"$kind\"" "${fit[@]}" --states 2 --observe x --siblings $kind -q
done
gives '"kind": "mixture"' "${fit[@]}" --states 2 --observe x --siblings mixture --types 3
gives '"group_column": "dose"' "${fit[@]}" --states 2 --observe x --observe n:poisson --group dose --known state
gives '"mean": \[10(\.0)?, 14(\.0)?\]' fit cells.csv --start truth.json --freeze emission,initial --pseudocount 1
gives '"iterations": 3' fit cells.csv --start truth.json --iterations 3 --tolerance 0 --freeze transitions
gives 'Inheritance' "${fit[@]}" --states 2 --observe x -o model.json

many=(--seed 1 --threads 1 --known state -o -)
gives '"consistent": ' check cells.csv --model model.json --max-distance 2 --significance 0.1 --replicates 19 --json \
  "${many[@]}"
gives '"bic": ' select cells.csv --states 2..3 --observe x --siblings symmetric,independent --folds 2 --restarts 2 \
  --group dose --save best.json --json "${many[@]}"
gives 'where dose is high' describe --model best.json
gives '"p_value": 0.2' coupling cells.csv --states 2 --observe x --siblings coupled --restarts 2 --replicates 4 \
  --group dose --json "${many[@]}"
gives '"standard_error": ' intervals cells.csv --model model.json --confidence 0.8 --keep-zeros --replicates 9 --json \
  "${many[@]}"
gives '<h1>Release</h1>' report cells.csv --model model.json --title Release --max-distance 2 --significance 0.1 \
  --replicates 19 "${many[@]}"

printf 'plate;me;from;size\n1;a;;1,5\n1;b;a;2,5\n2;a;;3,5\n' >own.csv
gives ',2\.5$' convert own.csv --id-column me --parent-column from --tree-column plate --delimiter ';' \
  --decimal-mark , --encoding utf-8 --format csv -o -
printf 'id,parent,t\n1,,0\n1,,1\n2,1,2\n2,1,3\n' >frames.csv
gives '^2,1,' convert frames.csv --frames t --keep-lone-children
printf '(a,b)r;\n' >tree.nwk
printf 'size,who\n7,a\n8,b\n' >sizes.csv
gives ',8(,|$)' convert tree.nwk sizes.csv --label-column who

"$tool" score absent.csv --model truth.json 2>out || [[ $? == 1 ]]
grep -q absent.csv out
"$tool" score 2>out || [[ $? == 2 ]]
grep -q required out
