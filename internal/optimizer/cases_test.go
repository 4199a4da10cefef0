package optimizer

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"cutplan/internal/cutting"
)

func readJob(t testing.TB, name string) *cutting.Job {
	t.Helper()
	file, err := os.Open(filepath.Join("testdata", name+".json"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	job, err := cutting.ReadJob(file)
	if err != nil {
		t.Fatal(err)
	}
	return job
}

// Most of these restate faults that users have reported in other cutting programs.
func TestKnownAnswers(t *testing.T) {
	for _, want := range []struct {
		name     string
		value    float64
		patterns int
		short    []cutting.Shortage
	}{
		{name: "cheap-stock-first", value: 20900},
		{name: "decimal-fit", value: 1},
		{name: "full-length-parts", value: 1},
		{name: "large-quantities", value: 14595, patterns: 7},
		{name: "many-small-parts", value: 1},
		{name: "mixed-turns", value: 31},
		{name: "no-kerf-at-the-end", value: 1},
		{name: "one-ordered", value: 0.979296066253},
		{name: "one-pattern", value: 10, patterns: 1},
		{name: "paper-mill", value: 73},
		{name: "scarce-large-sheet", value: 5},
		{name: "shortest-bar", value: 0},
		{name: "thesis-three-stages", value: 6},
		{name: "thesis-two-stages", value: 7},
		{name: "too-large", value: 1, short: []cutting.Shortage{{ID: "P0", Quantity: 2, Reason: cutting.TooLarge}}},
		{name: "urgent-first", value: 2, short: []cutting.Shortage{{ID: "P0", Quantity: 4, Reason: cutting.NoStock}}},
		{name: "whole-sheet", value: 2},
	} {
		t.Run(want.name, func(t *testing.T) {
			t.Parallel()
			plan := solveAndVerify(t, readJob(t, "cases/"+want.name), Options{Threads: 2, WorkLimit: 500_000})
			if math.Abs(plan.Value-want.value) > 1e-9 || want.patterns > 0 && len(plan.Patterns) > want.patterns {
				t.Errorf("got %g in %d patterns, want %+v", plan.Value, len(plan.Patterns), want)
			}
			if len(plan.Short)+len(want.short) > 0 && !reflect.DeepEqual(plan.Short, want.short) {
				t.Errorf("short of %v, want %v", plan.Short, want.short)
			}
			if want.short == nil && !plan.Optimal {
				t.Error("the plan is not proven")
			}
		})
	}
}

func TestShopRulesCostLittle(t *testing.T) {
	for name, most := range map[string]float64{
		"stacks4": 60, "setup1": 212, "paper-mill-setups": 73.1, "exact3": 58, "types2": 62, "defects": 51,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if plan := solveAndVerify(t, readJob(t, "rules/"+name), Options{Threads: 1, WorkLimit: 700_000}); plan.Value > most+1e-9 {
				t.Errorf("got %g, want at most %g", plan.Value, most)
			}
		})
	}
}

func TestShortageSaysHowManySheetsWouldCoverIt(t *testing.T) {
	plan := solveAndVerify(t, readJob(t, "cases/urgent-first"), Options{Threads: 1, WorkLimit: 10_000})
	if want := []cutting.Lack{{Stock: "S0", Sheets: 1}}; !reflect.DeepEqual(plan.MoreSheets, want) {
		t.Errorf("got %v, want %v", plan.MoreSheets, want)
	}
}
