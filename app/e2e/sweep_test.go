//go:build linux

package e2e

import (
	"encoding/csv"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// table reads a sweep's CSV, as the cells of each row by their column's name.
func (d *desk) table(dir string) (rows []map[string]string) {
	d.Helper()
	records, err := csv.NewReader(strings.NewReader(d.read(dir + "/sweep.csv"))).ReadAll()
	d.must(err)
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, cell := range record {
			row[records[0][i]] = cell
		}
		rows = append(rows, row)
	}
	return rows
}

func (d *desk) wantStatuses(dir string, want ...string) {
	d.Helper()
	var got []string
	for _, row := range d.table(dir) {
		got = append(got, row["status"])
	}
	if !slices.Equal(got, want) {
		d.Fatalf("want the statuses %q in\n%s", want, d.read(dir+"/sweep.csv"))
	}
}

func TestSweepRunsAWingAndTablesItsLift(t *testing.T) {
	d := newDesk(t)
	d.write("wing.toml", `domain = { cells = [40, 24], steps = 10, dt = 0.02, viscosity = 0.01 }
boundary = { left = { inflow = [1, 0] }, right = "open" }
obstacle = [{ naca = "0024", center = [0.4, 0.3], size = 0.4, surface = "no-slip" }]
probe = [{ at = [0.8, 0.3] }]`)
	const sweep = "sweep wing.toml --out out --format npy --every 10 --over obstacle.0.rotate=-10,10"
	d.run(0, sweep)
	d.wantStatuses("out", "done", "done")
	rows := d.table("out")
	up, _ := strconv.ParseFloat(rows[0]["lift_coefficient"], 64)
	down, _ := strconv.ParseFloat(rows[1]["lift_coefficient"], 64)
	if !(up > 0.1 && -down > 0.95*up && -down < 1.05*up) {
		t.Errorf("the lifts of mirror images are %g and %g", up, down)
	}
	if table := d.read("out/" + rows[0]["name"] + "/probes.csv"); !strings.HasPrefix(table, "time,probe0_u,probe0_v\n0,") || strings.Count(table, "\n") != 12 {
		t.Errorf("probes.csv holds %q", table)
	}
	d.run(0, sweep).says("0 to solve")
}

func TestSweepSolvesEveryCombinationOnce(t *testing.T) {
	d := newDesk(t)
	const sweep = "sweep shot.toml --out out --format npy --every 12 --over solve.iterations=1,3 --over domain.cells=[4,4],[24,24]"
	printed := d.run(1, sweep).says("2 of 4").out.String()
	d.wantStatuses("out", "done", "done", "failed", "failed")
	for i, row := range d.table("out") {
		r := d.report("out/"+row["name"], row["status"])
		if line := strings.Split(printed, "\n")[i+1]; !strings.HasPrefix(line, row["name"]+" ") {
			t.Errorf("row %d is printed as %q, and saved as %v", i, line, row)
		}
		if loss, _ := strconv.ParseFloat(row["loss"], 64); loss != r.Loss || row["error"] != r.Error {
			t.Errorf("the row %v differs from its report %+v", row, r)
		}
	}
	const best = "out/domain.cells=24x24_solve.iterations=3"
	if first := d.table("out")[0]; "out/"+first["name"] != best || len(d.array(best+"/smoke/0012.npy").Data) != 24*24 {
		t.Errorf("the first row is %v, want the longer solve on its own grid", first)
	}

	before := d.contents("out")
	if again := d.run(1, sweep).says("0 to solve").out.String(); again != printed || !maps.Equal(d.contents("out"), before) {
		t.Error("a second sweep changed finished work")
	}

	// What was solved for another scene is not done.
	d.write("shot.toml", strings.Replace(shot, "dt = 0.05", "dt = 0.04", 1))
	d.run(0, "sweep shot.toml --out out --format npy --every 12 --over solve.iterations=3 --over domain.cells=[24,24]").says("starting again")
	if !strings.Contains(d.read(best+"/solved.toml"), "0.04") {
		t.Error("the changed scene was not solved")
	}
}

func TestSweepOutlivesATaskThatCannotWrite(t *testing.T) {
	d := newDesk(t)
	d.write("out/solve.seed=1/report.json", "mine")
	d.run(1, "sweep shot.toml --out out --format npy --set solve.iterations=1 --over solve.seed=1,2")
	d.wantStatuses("out", "done", "failed")
	if d.read("out/solve.seed=1/report.json") != "mine" {
		t.Error("a file of the user's was overwritten")
	}
}

func TestAStoppedSweepResumes(t *testing.T) {
	d := newDesk(t)
	const sweep = "sweep shot.toml --out out --over solve.seed=1,2" + long
	d.start(sweep).untilImproved().interrupt().exits(130)
	d.wantStatuses("out", "stopped", "waiting")
	stopped := d.report("out/solve.seed=1", "stopped")
	if printed := d.run(0, sweep+"--status").out.String(); !strings.Contains(printed, "stopped") {
		t.Errorf("the status is\n%s", printed)
	}

	d.run(0, sweep, "--set=solve.iterations="+strconv.Itoa(len(stopped.Iterations)+2))
	d.wantStatuses("out", "done", "done")
	d.followsOn(d.report("out/solve.seed=1", "done"), stopped)
}

// On Windows an open spreadsheet has the same effect as this edit: the table cannot be replaced.
func TestSweepOutlivesATableThatCannotBeWritten(t *testing.T) {
	d := newDesk(t)
	sweep := d.start("sweep shot.toml --out out --format npy --over solve.seed=1,2").untilWritten("out/sweep.csv")
	d.write("out/sweep.csv", "my notes")
	sweep.exits(0).says("sweep.csv is out of date")
	d.report("out/solve.seed=2", "done")
	if d.read("out/sweep.csv") != "my notes" {
		t.Error("the user's table was overwritten")
	}
}
