package sweep

import (
	"strings"
	"testing"

	"backdraft/render/export/report"
)

func row(name, value string, status report.Status, loss report.Figure) Row {
	r := report.New()
	r.Status, r.Loss = status, loss
	return Row{Task{Name: name, Values: []string{value}}, r}
}

func TestTableIsSortedAndKeepsTheWorstKeyframe(t *testing.T) {
	best := row("c", "-0.5", report.Done, 0.125)
	best.Report.Keyframes = []report.Keyframe{{IoU: 0.75, Residual: 0.25}, {IoU: 0.5, Residual: 0.125}, {IoU: report.Undefined(), Residual: report.Undefined()}}
	broken := row("a", "=1+1", report.Failed, report.Undefined())
	broken.Report.Error = "no room,\nat all"
	table := newTable([]string{"key"}, []Row{broken, row("b", "[8,8]", report.Done, 2), row("d", "x", report.Stopped, 0.01), best})

	var csv strings.Builder
	if err := table.WriteCSV(&csv); err != nil {
		t.Fatal(err)
	}
	want := `name,key,status,loss,iou,residual,volume_error,iterations,seconds,error
c,-0.5,done,0.125,0.5,0.25,,0,,
b,"[8,8]",done,2,,,,0,,
d,x,stopped,0.01,,,,0,,
a,'=1+1,failed,,,,,0,,"no room, at all"
`
	if csv.String() != want {
		t.Errorf("the CSV is\n%s\nwant\n%s", &csv, want)
	}
	if got := table.Lines()[1]; strings.Join(strings.Fields(got), " ") != "c done 0.125 0.5 0.25 - 0 -" {
		t.Errorf("the first row is %q", got)
	}
}

func TestTextIsNeverAFormula(t *testing.T) {
	for cell, want := range map[string]string{
		"=SUM(A1)": "'=SUM(A1)", "+x": "'+x", "-1+2": "'-1+2", "@x": "'@x", "\t=1": "' =1", "\r=1": "' =1",
		`"=1"`: `'"=1"`, "a;=1": "a;'=1", "＝1": "'＝1", "-Inf": "'-Inf",
		"-1e-3": "-1e-3", "+2": "+2", "long-short": "long-short", "seed=1": "seed=1", "": "",
	} {
		if got := defuse(cell); got != want {
			t.Errorf("%q becomes %q, want %q", cell, got, want)
		}
	}
}
