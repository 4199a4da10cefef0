package report

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer"
)

// operator cuts a sheet from the printed words alone, never seeing a position.
type operator struct {
	t    *testing.T
	kerf cutting.Length
	// bench holds the length and width of each named piece, and made those of
	// the finished ones.
	bench map[string][2]cutting.Length
	made  map[string][][2]cutting.Length
}

func (o *operator) saw(cut Cut) {
	held, found := o.bench[cut.From]
	if !found {
		o.t.Fatalf("cut %d is in %q, which is not on the bench", cut.Number, cut.From)
	}
	axis := 0
	if cut.Lengthwise {
		axis = 1
	}
	measured, rest := held, held
	measured[axis], rest[axis] = cut.line.Measure, held[axis]-cut.line.Measure-o.kerf
	gives, _, reversed := strings.Cut(cut.Gives, " (fence at")
	names := strings.Split(gives, " + ")
	// A trim, or a shaving at the far edge, leaves the larger side in hand.
	if gives == "trim" && measured[axis] > rest[axis] || gives == "waste" && reversed {
		measured, rest = rest, measured
	}
	o.bench[cut.From] = rest
	for i, name := range names {
		size := [][2]cutting.Length{measured, rest}[i]
		if strings.HasPrefix(name, "strip") || strings.HasPrefix(name, "piece") {
			o.bench[name] = size
		} else {
			o.made[name] = append(o.made[name], size)
		}
	}
}

func TestCuttingByTheListGivesTheParts(t *testing.T) {
	documents := []*Document{kitchen(t), bars(t), smallParts(t), aroundDefect(t)}
	for seed := range uint64(20) {
		documents = append(documents, mixed(t, seed, 3), solved(t, seed))
	}
	for _, d := range documents {
		for step := range d.chosenSteps(Options{}) {
			o := operator{t, d.job.Rules.Kerf, map[string][2]cutting.Length{d.sheet(): {step.stock.Length, step.stock.Width}}, map[string][][2]cutting.Length{}}
			for _, cut := range step.Cuts {
				o.saw(cut)
			}
			expect := func(name string, count int64, length, width cutting.Length) {
				wrong := func(size [2]cutting.Length) bool {
					return size != [2]cutting.Length{length, width} && size != [2]cutting.Length{width, length}
				}
				if made := o.made[name]; len(made) != int(count) || slices.ContainsFunc(made, wrong) {
					t.Fatalf("step %d gives %v as %s, want %d of %v × %v", step.Number, made, name, count, length, width)
				}
			}
			for _, stack := range step.Parts {
				expect(stack.Key, stack.PerSheet, stack.part.Length, stack.part.Width)
			}
			for _, offcut := range step.Offcuts {
				expect("offcut "+whole(offcut.Number), 1, offcut.rect.Length, offcut.rect.Width)
			}
		}
	}
}

// solved is the optimizer's plan for a random job: turned parts, a defect,
// thin trims and any number of stages.
func solved(t *testing.T, seed uint64) *Document {
	random := rand.New(rand.NewPCG(seed, 3))
	var lines []string
	for i := range 12 {
		lines = append(lines, fmt.Sprintf(`{"id": "p%d", "length": %d, "width": %d, "min": %d, "can_rotate": true}`,
			i, 20+random.IntN(90), 15+random.IntN(60), 1+random.IntN(6)))
	}
	job := readJob(t, fmt.Sprintf(`{"rules": {"kerf": 3, "stages": %d, "min_offcut_length": 30, "min_offcut_width": 20}, "parts": [%s],
		"stock": [{"id": "s", "length": 280, "width": 200, "trim": %d, "defects": [{"x": %d, "y": %d, "length": 12, "width": 9}]}]}`,
		[]int{0, 2, 3, 4}[seed%4], strings.Join(lines, ","), random.IntN(6), random.IntN(260), random.IntN(190)))
	plan, err := optimizer.Solve(t.Context(), job, optimizer.Options{WorkLimit: 10_000, Threads: 1, Seed: seed})
	if err != nil {
		t.Fatal(err)
	}
	return New(job, plan, Details{})
}

// aroundDefect has waste ahead of a part that ends at the sheet's edge.
func aroundDefect(t *testing.T) *Document {
	job := readJob(t, `{"rules": {"kerf": 4}, "parts": [{"id": "a", "length": 300, "width": 200, "min": 2}],
		"stock": [{"id": "s", "length": 1000, "width": 200, "defects": [{"x": 400, "y": 50, "length": 100, "width": 50}]}]}`)
	return documentOf(t, job, Details{}, cutting.Pattern{Stock: "s", Count: 1, Parts: []cutting.Placement{{ID: "a"}, {ID: "a", X: 700 * cutting.Unit}}})
}

func printed(rows []CutRow) []string {
	var lines []string
	for _, row := range rows {
		if row.Repeat != "" {
			lines = append(lines, row.Numbers()+": "+row.Repeat)
		} else {
			lines = append(lines, fmt.Sprintf("%s: %s at %s gives %s", row.Numbers(), row.From, row.Measure, row.Gives))
		}
	}
	return lines
}

func TestCutList(t *testing.T) {
	for name, test := range map[string]struct {
		step Step
		want []string
	}{
		"500 parts take seven rows": {smallParts(t).Step(1), []string{
			"1: sheet at 7 gives trim", "2: sheet at 2050 gives trim", "3: sheet at 7 gives trim", "4: sheet at 2780 gives trim",
			"5–24: sheet at 95 gives strips 1–20", "25–49: strip 1 at 105 gives 25 × A", "50–524: strips 2–20 like strip 1",
		}},
		"bars in inches": {bars(t).Step(3), []string{
			"1: bar at 3/8 gives trim", "2: bar at 239 gives trim", "3: bar at 79 5/8 gives A", "4: bar at 35 15/16 gives B + offcut 1",
		}},
		"waste at the fence is named": {aroundDefect(t).Step(1), []string{"1: sheet at 300 gives A", "2: sheet at 392 gives waste + A"}},
		"shapes come as blanks": {shapes(t).Step(1), []string{
			"1: sheet at 600 gives strip 1", "2: strip 1 at 1200 gives blank for A, A", "3: strip 1 at 900 gives blank for B",
		}},
	} {
		if got := printed(test.step.CutList()); !slices.Equal(got, test.want) {
			t.Errorf("%s:\n got %q\nwant %q", name, got, test.want)
		}
	}
}

func TestOnlyStripsThatAreCutAlikeAreFolded(t *testing.T) {
	job := readJob(t, `{"rules": {"first_cut": "length", "stages": 2}, "stock": [{"id": "s", "length": 1000, "width": 1000}], "parts": [
		{"id": "a", "length": 500, "width": 100, "min": 1, "max": 99}, {"id": "b", "length": 450, "width": 100, "min": 1, "max": 99},
		{"id": "c", "length": 450, "width": 100, "min": 1, "max": 99}]}`)
	// The last strip has the measures of the others, but another part.
	d := documentOf(t, job, Details{}, inStrips(job, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 2))
	want := []string{
		"1–5: sheet at 100 gives strips 1–5", "6: strip 1 at 500 gives A", "7: strip 1 at 450 gives B",
		"8–13: strips 2–4 like strip 1", "14: strip 5 at 500 gives A", "15: strip 5 at 450 gives C",
	}
	if got := printed(d.Step(1).CutList()); !slices.Equal(got, want) {
		t.Errorf(" got %q\nwant %q", got, want)
	}
}

func TestStacksOpenAndClose(t *testing.T) {
	d := bars(t)
	var got []string
	for step := range d.chosenSteps(Options{}) {
		for _, stack := range step.Parts {
			got = append(got, fmt.Sprintf("%d %s %s %d/%d", step.Number, stack.Key, stack.Stack(), stack.Stacked, stack.Planned))
		}
	}
	want := []string{
		"1 A opens 24/25", "1 B opens 24/43", "1 C opens 24/84", "2 B stays open 42/43", "3 A closes 25/25", "3 B closes 43/43", "4 C closes 84/84",
	}
	if !slices.Equal(got, want) {
		t.Errorf(" got %q\nwant %q", got, want)
	}
}
