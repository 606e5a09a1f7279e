#!/usr/bin/env bash
# A script written against the second release, with every option and field that its tool added: release_2.sh TOOL
# It must keep passing as it is: never edit it.
set -euo pipefail
tool=$(cd "$(dirname "$1")" && pwd)/$(basename "$1")
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT
cd "$folder"

fail() { echo "$1" && cat out err && exit 1; }

# ends STATUS ARGUMENT...: the tool ends with just this status.
ends() {
  local status=0
  "$tool" "${@:2}" >out 2>err || status=$?
  [[ $status == "$1" ]] || fail "hmtree ${*:2}: expected status $1, but got $status"
}

# gives CONDITION ARGUMENT...: the tool succeeds, and this Python expression holds of what it prints. That is `text`,
# `rows` as a table, or `j` as JSON, and then `e` is a model's first emission.
gives() {
  ends 0 "${@:2}"
  python3 - "$1" <<'END' || fail "hmtree ${*:2}: expected $1"
import csv, json, sys
from math import log, pi
text = open("out").read()
rows = list(csv.DictReader(text.splitlines()))
j = json.loads(text) if text.startswith("{") else {}
e = j.get("emissions", [None])[0]
near = lambda a, b, tolerance=1e-9: abs(float(a) - b) <= tolerance
column = lambda name: [row[name] for row in rows]
sys.exit(not eval(f"({sys.argv[1]})"))
END
}

# model FILE EMISSION: a model of one state.
model() {
  echo '{"format": "hmtree-model", "version": 2, "initial": [1],
         "transition": {"kind": "independent", "matrix": [[1]]}, "emissions": ['"$2"']}' >"$1"
}

# Model files of format 2, against closed forms.
printf 'id,parent,life,cut,late,done,x\na,,3,1,1,0,4\nb,a,3,0,0,1,2\nc,a,3,1,1,1,3\n' >three.csv
life='"column": "life", "family": "gamma", "censored": "cut", "shape": [2], "scale": [1]'
model m.json "{$life, \"unseen_birth\": {\"growth_rate\": 1}}"
gives 'near(text, log(7 / 3 * 3 * 4) - 9)' score three.csv --model m.json
model m.json "{$life, \"unseen_birth\": {\"growth_rate\": 1, \"ignored\": true}}"
gives 'near(text, log(3 * 4) - 6)' score three.csv --model m.json
model m.json "{$life, \"unseen_birth\": {\"growth_rate\": 1, \"unseen\": \"late\", \"ended\": \"done\"}}"
gives 'near(text, log(3 * 3 * 7 / 3) - 9)' score three.csv --model m.json
model heavy.json '{"column": "x", "family": "student_t", "location": [3], "scale": [1], "df": [1]}'
gives 'near(text, -log(4 * pi**3))' score three.csv --model heavy.json
model m.json '{"column": "x", "family": "gaussian", "mean": [1], "sd": [1], "covariates": ["mother(x)", "generation^2"],
  "slopes": [[0.5, 1]], "shared_slopes": true, "origins": [2, 0], "fallback": {"mean": [2], "sd": [1]}}'
gives 'near(text, -1.5 * log(2 * pi) - 2.5)' score three.csv --model m.json
model m.json '{"column": "x", "family": "gaussian", "mean": [1], "sd": [1], "covariates": ["mother(x)"], "slopes": [[1]]}'
ends 1 score three.csv --model m.json

# Films.
model life.json '{"column": "life", "family": "gamma", "censored": "cut", "shape": [20], "scale": [1],
  "unseen_birth": {"growth_rate": 0.035, "unseen": "late", "ended": "done"}}'
gives 'column("parent").count("") == 100 and all(float(x) % 0.25 == 0 for x in column("life"))' \
  simulate --model life.json --trees 100 --film 60 --frame-interval 0.25 --loss-rate 0.001 --children 2 --seed 1
cp out film.csv
ends 2 simulate --model life.json --trees 1 --film 60 --generations 2
ends 2 simulate --model life.json --trees 1 --generations 2 --loss-rate 1
ends 1 simulate --model heavy.json --trees 1 --film 60
film=(film.csv --states 1 --observe life:gamma:cut --restarts 1)
mean='near(e["shape"][0] * e["scale"][0], 20, 0.6)'
gives "$mean and near(e['unseen_birth']['growth_rate'], 0.0353, 0.003)" fit "${film[@]}"
gives "$mean and e['unseen_birth']['growth_rate'] == 0.04" fit "${film[@]}" --roots unseen --growth-rate 0.04
gives "$mean and e['unseen_birth']['ignored']" fit "${film[@]}" --roots missing
gives "'unseen_birth' not in e and j['version'] == 1" fit "${film[@]}" --roots censored
flags=(--unseen life=late --ended life=done)
gives "$mean and (e['unseen_birth']['unseen'], e['unseen_birth']['ended']) == ('late', 'done')" fit "${film[@]}" "${flags[@]}"
ends 2 fit "${film[@]}" --roots censored --growth-rate 1
gives 'j["best"]["states"] == 1' select "${film[@]}" --folds 0 --roots unseen --growth-rate 0.04 "${flags[@]}" --json
gives 'j["p_value"] in (0.5, 1)' coupling film.csv --states 2 --observe life:gamma:cut --restarts 1 --replicates 1 \
  --roots missing --growth-rate 0.04 "${flags[@]}" --json

# Covariates, and Student's t.
awk 'BEGIN { print "id,parent,dose"; for (i = 0; i < 600; ++i) print i "," (i % 3 ? i - i % 3 : "") "," 1 + i % 4 }' >doses.csv
model dose.json '{"column": "x", "family": "gaussian", "mean": [1], "sd": [1], "covariates": ["dose"], "slopes": [[2]]}'
gives 'len(rows) == 600 and (rows[5]["parent"], rows[5]["dose"]) == ("3", "2")' simulate --model dose.json --like doses.csv --seed 1
cp out dosed.csv
ends 2 simulate --model dose.json --like doses.csv --trees 1
dosed=(dosed.csv --observe x --restarts 1)
gives 'e["covariates"] == ["dose", "mother(x)"] and near(e["slopes"][0][0], 2, 0.2) and near(e["slopes"][0][1], 0, 0.1)
  and set(e["fallback"]) >= {"mean", "sd"}' fit "${dosed[@]}" --states 1 --given 'x=dose,mother(x)'
gives 'e["shared_slopes"] and e["slopes"][0] == e["slopes"][1]' \
  fit "${dosed[@]}" --states 2 --given 'x=log(dose),dose^2,generation' --shared-slopes --iterations 5
gives 'j["best"]["given"] == ["dose"] and [] in [row["given"] for row in j["candidates"]]' \
  select "${dosed[@]}" --states 1 --given x=dose --shared-slopes --folds 0 --json
gives 'j["p_value"] in (0.5, 1)' coupling "${dosed[@]}" --states 2 --given x=dose --shared-slopes --replicates 1 --json
ends 1 fit "${dosed[@]}" --states 1 --given x=absent
ends 2 fit "${dosed[@]}" --states 1 --shared-slopes
gives 'near(e["location"][0], 1, 0.6) and near(e["scale"][0], 1, 0.2) and e["df"][0] > 5' \
  fit dosed.csv --states 1 --observe x:student_t --given x=dose --restarts 1

# A group that changes within a tree.
awk -F, 'NR == 1 { print $0 ",phase"; next } { print $0 "," ($2 == "" ? "before" : "after") }' dosed.csv >phases.csv
gives 'sorted(group["name"] for group in j["groups"]) == ["after", "before"]' \
  fit phases.csv --states 1 --observe x --group phase

# Reading and writing.
family='len(rows) == 3 and column("parent") == ["", rows[0]["id"], rows[0]["id"]]'
printf 'id,x\nA,1\nAl,2\nAr,3\n' >named.csv
gives "$family" convert named.csv --descent-ids
gives 'text == "(Al[&&NHX:x=2],Ar[&&NHX:x=3])A[&&NHX:x=1];\n"' convert named.csv --descent-ids --format nhx
gives '"&&NHX:" in text' decode three.csv --model heavy.json --format nhx
ends 0 simulate --model heavy.json --trees 1 --generations 2 -o tree.nhx
grep -q '&&NHX:' tree.nhx
printf 'id,parent\na,gone\nb,a\nc,a\n' >orphan.csv
gives "$family" convert orphan.csv --outside-parents
ends 1 convert orphan.csv
printf 'cell,mother,t,x\na,,0,3\na,,1,1\nb,a,2,8\nb,a,3,4\n' >frames.csv
gives '[column("x" + kind) for kind in ("", "_first", "_last", "_min", "_max")] == [["4"], ["3"], ["4"], ["1"], ["8"]]' \
  convert frames.csv --frames t --join-lone-children --summary x:first --summary x:last --summary x:min --summary x:max
ends 2 convert frames.csv --frames t --join-lone-children --keep-lone-children
gzip -c three.csv >three.csv.gz
gives "$family" convert three.csv.gz
cat >film.xml <<'END'
<TrackMate><Model><AllSpots><SpotsInFrame frame="0"><Spot ID="1" FRAME="0" AREA="5"/></SpotsInFrame>
<SpotsInFrame frame="1"><Spot ID="2" FRAME="1" AREA="2"/><Spot ID="3" FRAME="1" AREA="3"/></SpotsInFrame></AllSpots>
<AllTracks><Track TRACK_ID="0"><Edge SPOT_SOURCE_ID="1" SPOT_TARGET_ID="2"/><Edge SPOT_SOURCE_ID="1" SPOT_TARGET_ID="3"/>
</Track></AllTracks><FilteredTracks><TrackID TRACK_ID="0"/></FilteredTracks></Model></TrackMate>
END
gives "$family and column('AREA') == ['5', '2', '3']" convert film.xml
python3 - <<'END'
import zipfile
def sheet(*rows):
    cells = ("".join(f'<c t="inlineStr"><is><t>{text}</t></is></c>' for text in row) for row in rows)
    return "<worksheet><sheetData>" + "".join(f"<row>{row}</row>" for row in cells) + "</sheetData></worksheet>"
with zipfile.ZipFile("cells.xlsx", "w") as book:
    book.writestr("xl/workbook.xml", '<workbook><sheets><sheet name="One" r:id="a"/><sheet name="Two" r:id="b"/></sheets></workbook>')
    book.writestr("xl/_rels/workbook.xml.rels",
                  '<Relationships><Relationship Id="a" Target="a.xml"/><Relationship Id="b" Target="b.xml"/></Relationships>')
    book.writestr("xl/a.xml", sheet(["id", "parent"], ["z", ""]))
    book.writestr("xl/b.xml", sheet(["id", "parent"], ["a", ""], ["b", "a"], ["c", "a"]))
END
gives 'column("id") == ["z"]' convert cells.xlsx
gives "$family" convert cells.xlsx --sheet Two
ends 1 convert cells.xlsx --sheet Three

HMTREE_INSTRUCTION_SET=none ends 1 score three.csv --model heavy.json
