package cutting

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
)

// Two strips: a, a and a stack of two b; then c, which needs a trim cut, and a filler.
const (
	soundJob = `{"rules": {"kerf": 4, "first_cut": "length", "setup_sheets": 0.5, "min_offcut_length": 100, "min_offcut_width": 100},
		"stock": [{"id": "s", "length": 1000, "width": 800, "trim": 10, "quantity": 5}, {"id": "t", "length": 300, "width": 200}],
		"parts": [{"id": "a", "length": 300, "width": 200, "min": 4, "max": 5}, {"id": "b", "length": 200, "width": 98, "min": 4},
			{"id": "c", "length": 150, "width": 400, "min": 3, "can_rotate": true},
			{"id": "f", "length": 100, "width": 200, "min": 0, "max": 9, "filler": true}]}`
	soundPlan = `{"value": 0.9587952, "sheets": 3, "relative_waste": 0.6756627, "setups": 5, "open_stacks": 4,
		"short": [{"id": "c", "quantity": 1}],
		"patterns": [{"stock": "s", "count": 2, "parts": [{"id": "a", "x": 10, "y": 10}, {"id": "a", "x": 314, "y": 10},
			{"id": "b", "x": 618, "y": 10}, {"id": "b", "x": 618, "y": 112},
			{"id": "c", "x": 10, "y": 214, "rotated": true}, {"id": "f", "x": 414, "y": 214}]},
			{"stock": "t", "count": 1, "parts": [{"id": "a", "x": 0, "y": 0}]}]}`
)

func sound(t *testing.T) (*Job, *Plan) {
	t.Helper()
	job := mustJob(t, soundJob)
	plan, err := ReadPlan(strings.NewReader(soundPlan))
	if err == nil {
		err = Verify(job, plan)
	}
	if err != nil {
		t.Fatal(err)
	}
	return job, plan
}

func TestVerifyRefusesEachKindOfBrokenPlan(t *testing.T) {
	covered := func(j *Job, p *Plan) { j.Parts[2].Min, p.Short = 2, nil }
	for want, spoil := range map[string]func(*Job, *Plan){
		`pattern 2: unknown stock "u"`: func(_ *Job, p *Plan) { p.Patterns[1].Stock = "u" },
		`unknown part "z"`:             func(_ *Job, p *Plan) { p.Patterns[0].Parts[3].ID = "z" },
		"count 0":                      func(_ *Job, p *Plan) { p.Patterns[0].Count = 0 },
		"no parts":                     func(_ *Job, p *Plan) { p.Patterns[1].Parts = nil },
		"only fillers":                 func(_ *Job, p *Plan) { p.Patterns[1].Parts[0].ID = "f" },
		`"c" may not rotate`:           func(j *Job, _ *Plan) { j.Parts[2].CanRotate = false },
		"[9.999999, 10] leaves":        func(_ *Job, p *Plan) { p.Patterns[0].Parts[0].X-- },
		"[0, 0.000001] leaves":         func(_ *Job, p *Plan) { p.Patterns[1].Parts[0].Y++ },
		"775807, 0] leaves":            func(_ *Job, p *Plan) { p.Patterns[1].Parts[0].X = 1<<63 - 1 },
		"overlap":                      func(_ *Job, p *Plan) { p.Patterns[0].Parts[1].X = 300 * Unit },
		"3.999999 apart":               func(_ *Job, p *Plan) { p.Patterns[0].Parts[3].Y-- },
		"lies on a defect":             func(j *Job, _ *Plan) { j.Stock[0].Defects = []Rect{{310*Unit - 1, 50 * Unit, Unit, Unit}} },
		"needs 3 stages":               func(j *Job, _ *Plan) { j.Rules.Stages = 2 },
		"needs 4 stages":               func(j *Job, _ *Plan) { j.Rules.FirstCut, j.Parts[3].Length = AlongWidth, 250*Unit },
		"more than max_parts 5":        func(j *Job, _ *Plan) { j.Rules.MaxParts = 5 },
		"more than max_part_types 3":   func(j *Job, _ *Plan) { j.Rules.MaxPartTypes = 3 },
		"more than max_open_stacks 3":  func(j *Job, _ *Plan) { j.Rules.MaxOpenStacks = 3 },
		"more than max_strips 1":       func(j *Job, _ *Plan) { j.Rules.MaxStrips = 1 },
		"mixes kinds":                  func(j *Job, _ *Plan) { j.Rules.UniformStrips = true },
		"1 are on hand":                func(j *Job, _ *Plan) { j.Stock[0].Quantity = new(int64(1)) },
		"more than max 4":              func(j *Job, _ *Plan) { j.Parts[0].Max = 4 },
		"1 are short":                  func(_ *Job, p *Plan) { p.Short = nil },
		"says value":                   func(_ *Job, p *Plan) { p.Value -= 2e-6 },
		"says sheets":                  func(_ *Job, p *Plan) { p.Sheets++ },
		"says relative_waste":          func(_ *Job, p *Plan) { p.RelativeWaste = 0.6 },
		"says setups":                  func(_ *Job, p *Plan) { p.Setups-- },
		"says open_stacks":             func(_ *Job, p *Plan) { p.OpenStacks-- },
		"own bound 0.97":               func(j *Job, p *Plan) { covered(j, p); p.Bound = new(0.97) },
		"called optimal":               func(j *Job, p *Plan) { covered(j, p); p.Bound, p.Optimal = new(0.9), true },
		"the offcut at [10, 416] and":  func(_ *Job, p *Plan) { p.Patterns[0].Offcuts = []Rect{rect(10, 416, 500, 300)} },
		"no guillotine cut": func(_ *Job, p *Plan) {
			p.Patterns[0].Parts = []Placement{at("a", 10, 10), at("f", 314, 100), at("a", 164, 304), at("c", 10, 214)}
		},
	} {
		job, plan := sound(t)
		spoil(job, plan)
		if err := Verify(job, plan); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestPartsMayNotOverlapOnABarWithNoKerf(t *testing.T) {
	job := mustJob(t, `{"kind": "linear", "stock": [{"id": "s", "length": 100}], "parts": [{"id": "a", "length": 50, "min": 2}]}`)
	plan := completed(t, job, Pattern{Stock: "s", Count: 1, Parts: []Placement{at("a", 0, 0), at("a", 50, 0)}})
	plan.Patterns[0].Parts[1].X, plan.Patterns[0].Cuts = 49*Unit, nil
	if err := Verify(job, plan); err == nil || !strings.Contains(err.Error(), `"a" at 0 and part "a" at 49 overlap`) {
		t.Errorf("got %v", err)
	}
}

func TestATrimCutIsAStageUnlessTheRulesExcuseIt(t *testing.T) {
	job, plan := sound(t)
	job.Parts[1].Min, job.Rules.Stages = 2, 2
	plan.Patterns[0].Parts = slices.Delete(plan.Patterns[0].Parts, 3, 4)
	if err := Complete(job, plan); err != nil {
		t.Fatal(err)
	}
	if err := Verify(job, plan); err != nil {
		t.Error(err)
	}
	if job.Rules.TrimCut = false; Verify(job, plan) == nil || Complete(job, plan) == nil {
		t.Error("a trim cut passed as no stage")
	}
}

func TestVerifyRefusesEveryChangeToTheCuts(t *testing.T) {
	job, plan := sound(t)
	if err := Complete(job, plan); err != nil {
		t.Fatal(err)
	}
	good := plan.Patterns[0].Cuts
	for i := range good {
		for name, spoil := range map[string]func([]Cut) []Cut{
			"left out":       func(c []Cut) []Cut { return slices.Delete(c, i, i+1) },
			"made twice":     func(c []Cut) []Cut { return slices.Insert(c, i, c[i]) },
			"measured wrong": func(c []Cut) []Cut { c[i].Measure++; return c },
			"stopped early":  func(c []Cut) []Cut { c[i].X2, c[i].Y2 = (c[i].X1+c[i].X2)/2, (c[i].Y1+c[i].Y2)/2; return c },
			"a stage late":   func(c []Cut) []Cut { c[i].Stage += 5; return c },
		} {
			if plan.Patterns[0].Cuts = spoil(slices.Clone(good)); Verify(job, plan) == nil {
				t.Errorf("cut %d was %s, and passed", i+1, name)
			}
		}
	}
}

func TestValueOfEachObjective(t *testing.T) {
	const charged, parts = 2.5*800_000 + 1.5*60_000, 5*60_000 + 4*19_600 + 2*60_000
	for objective, want := range map[Objective]float64{
		RelativeWaste: (charged - parts) / 1_660_000, Waste: charged - parts, Sheets: 4, Cost: charged, Value: parts,
	} {
		job, plan := sound(t)
		job.Objective = objective
		if got := completed(t, job, plan.Patterns...).Value; compareFigures(got, want) != 0 {
			t.Errorf("%s is %v, want %v", objective, got, want)
		}
	}
}

func TestNoWasteIsExactlyZero(t *testing.T) {
	job := mustJob(t, `{"objective": "waste", "stock": [{"id": "s", "length": 3000.3, "width": 2070.7}],
		"parts": [{"id": "a", "length": 1000.1, "width": 2070.7, "min": 999999999}]}`)
	parts := []Placement{{ID: "a"}, {ID: "a", X: 1000_100_000}, {ID: "a", X: 2000_200_000}}
	if plan := completed(t, job, Pattern{Stock: "s", Count: 333_333_333, Parts: parts}); plan.Value != 0 {
		t.Errorf("the waste is %v", plan.Value)
	}
}

func TestCompareFollowsTheRanking(t *testing.T) {
	job := mustJob(t, `{"kind": "linear", "objective": "sheets", "rules": {"book_height": 2},
		"stock": [{"id": "rack", "length": 50, "use_first": true}, {"id": "long", "length": 100}, {"id": "cut", "length": 90}],
		"parts": [{"id": "a", "length": 20, "min": 1}, {"id": "b", "length": 20, "min": 1}, {"id": "u", "length": 20, "min": 1, "priority": 1},
			{"id": "x", "length": 10, "min": 0, "max": 9, "quantity": 1}, {"id": "y", "length": 10, "min": 0, "max": 9}]}`)
	// Each word is a bar: its stock, then its parts from the left, with dots for gaps.
	ranked := []string{
		"rack:abx rack:uyyy",
		"rack:aby rack:uyyy",
		"rack:abx rack:u",
		"rack:abx rack:.u",
		"rack:ab rack:u rack:x",
		"cut:abu",
		"long:abuxxxx",
		"rack:ua",
		"rack:ub",
		"rack:ab",
		"rack:?",
	}
	plans := make([]*Plan, len(ranked))
	for i, text := range ranked {
		plans[i] = new(Plan)
		for _, bar := range strings.Fields(text) {
			stock, ids, _ := strings.Cut(bar, ":")
			pattern, x := Pattern{Stock: stock, Count: 1}, Length(0)
			for _, id := range strings.Split(ids, "") {
				if id != "." {
					pattern.Parts = append(pattern.Parts, at(id, x, 0))
				}
				x += 10 * Length(1+strings.Count("abu", id))
			}
			plans[i].Patterns = append(plans[i].Patterns, pattern)
		}
	}
	for i := range plans {
		for k := range plans {
			if got := Compare(job, plans[i], plans[k]); (got < 0) != (i < k) || (got > 0) != (i > k) {
				t.Errorf("%q against %q gives %d", ranked[i], ranked[k], got)
			}
		}
	}
}

// BenchmarkFinish times all that follows a search: Complete, Verify and WritePlan.
func BenchmarkFinish(b *testing.B) {
	for _, size := range []struct{ patterns, columns, rows int }{{1, 400, 250}, {30_000, 4, 3}} {
		job := mustJob(b, `{"rules": {"kerf": 1}, "stock": [{"id": "s", "length": 9000, "width": 9000, "trim": 5}],
			"parts": [{"id": "a", "length": 19, "width": 19, "min": 0, "max": 1e9}]}`)
		pattern := Pattern{Stock: "s", Count: 1}
		for i := range size.columns * size.rows {
			pattern.Parts = append(pattern.Parts, at("a", Length(5+i%size.columns*20), Length(5+i/size.columns*20)))
		}
		plan := completed(b, job, slices.Repeat([]Pattern{pattern}, size.patterns)...)
		for name, work := range map[string]func() error{
			"Complete":  func() error { return Complete(job, plan) },
			"Verify":    func() error { return Verify(job, plan) },
			"WritePlan": func() error { return WritePlan(io.Discard, plan) },
		} {
			b.Run(fmt.Sprintf("%s/%dx%d", name, size.patterns, len(pattern.Parts)), func(b *testing.B) {
				for b.Loop() {
					if err := work(); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
