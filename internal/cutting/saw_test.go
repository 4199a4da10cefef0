package cutting

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func mustJob(t testing.TB, text string) *Job {
	t.Helper()
	job, err := ReadJob(strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return job
}

func at(id string, x, y Length) Placement { return Placement{ID: id, X: x * Unit, Y: y * Unit} }

func rect(x, y, length, width Length) Rect {
	return Rect{x * Unit, y * Unit, length * Unit, width * Unit}
}

func completed(t testing.TB, job *Job, patterns ...Pattern) *Plan {
	t.Helper()
	plan := &Plan{Patterns: patterns}
	if err := Complete(job, plan); err != nil {
		t.Fatal(err)
	}
	return plan
}

// randomPattern draws a job of one sheet and a layout within its rules, with
// gaps of every size from none to several kerfs.
func randomPattern(random *rand.Rand) (*Job, Pattern) {
	draw := func(n Length) Length { return Length(random.Int64N(int64(n))) }
	job := &Job{Kind: Sheet, Objective: RelativeWaste, Rules: Rules{
		Kerf: draw(5), Stages: []int{0, 2, 3, 4}[draw(4)], TrimCut: draw(2) == 0, BookHeight: 1,
		FirstCut: []FirstCut{AlongLength, AlongWidth, AnyWay}[draw(3)], MinOffcutLength: draw(30), MinOffcutWidth: draw(2) * 10,
	}}
	sheet := Stock{ID: "s", Length: 60 + draw(200), Width: 60 + draw(200), Trim: Trim{draw(8), draw(8), draw(8), draw(8)}}
	stages := job.Rules.Stages
	if stages == 0 {
		stages = 6
	}
	if draw(6) == 0 {
		job.Kind, sheet.Width, sheet.Trim.Bottom, sheet.Trim.Top, stages = Linear, 0, 0, 0, 1
	}
	job.Stock = []Stock{sheet}
	pattern := Pattern{Stock: "s", Count: 1}
	var fill func(piece box, on axis, stage int)
	fill = func(piece box, on axis, stage int) {
		if stage > stages || stage > 1 && draw(5) == 0 {
			if job.Rules.TrimCut && job.Kind == Sheet && draw(3) == 0 {
				piece.high[on] -= draw(piece.size(on))
				piece.low[on] += draw(2) * draw(piece.size(on))
			}
			id, r := fmt.Sprint(len(job.Parts)), piece.rect()
			job.Parts = append(job.Parts, Part{ID: id, Length: r.Length, Width: r.Width, Min: 1, Max: 1, Quantity: 1})
			pattern.Parts = append(pattern.Parts, Placement{ID: id, X: r.X, Y: r.Y})
			return
		}
		for start := piece.low[on] + draw(2)*draw(10); start < piece.high[on] && draw(8) > 0; {
			slice := piece
			slice.low[on], slice.high[on] = start, min(piece.high[on], start+1+draw(piece.size(on)))
			fill(slice, on.other(), stage+1)
			start = slice.high[on] + job.Rules.Kerf + draw(2)*draw(12)
		}
	}
	axes := job.firstAxes()
	for len(pattern.Parts) == 0 {
		fill(sheet.Usable().box(), axes[random.IntN(len(axes))], 1)
	}
	random.Shuffle(len(pattern.Parts), func(i, k int) { pattern.Parts[i], pattern.Parts[k] = pattern.Parts[k], pattern.Parts[i] })
	return job, pattern
}

// sawByFence makes the cuts as an operator does: the line picks the piece, and
// the fence alone decides where the blade goes.
func sawByFence(t *testing.T, sheet Stock, kerf Length, cuts []Cut) []Rect {
	t.Helper()
	pieces := []Rect{{Length: sheet.Length, Width: sheet.Width}}
	mirror := func() {
		for i, p := range pieces {
			pieces[i] = Rect{p.Y, p.X, p.Width, p.Length}
		}
	}
	for n, c := range cuts {
		rip := c.X1 != c.X2
		if rip {
			mirror()
			c.X1, c.Y1, c.Y2 = c.Y1, c.X1, c.X2
		}
		i := slices.IndexFunc(pieces, func(p Rect) bool {
			return p.Y == c.Y1 && p.Y+p.Width == c.Y2 && p.X < c.X1 && c.X1 < p.X+p.Length
		})
		if i < 0 || c.Measure <= 0 {
			t.Fatalf("cut %d, %+v, cannot be made on %v", n+1, c, pieces)
		}
		kept, rest := pieces[i], pieces[i]
		kept.Length, rest.Length = c.Measure, rest.Length-c.Measure-kerf
		if c.Reversed {
			kept.X += pieces[i].Length - c.Measure
		} else {
			rest.X += c.Measure + kerf
		}
		pieces[i] = kept
		if rest.Length > 0 {
			pieces = append(pieces, rest)
		}
		if rip {
			mirror()
		}
	}
	return pieces
}

func TestCutsGiveExactlyTheParts(t *testing.T) {
	for seed := range uint64(4000) {
		job, pattern := randomPattern(rand.New(rand.NewPCG(seed, 1)))
		plan := completed(t, job, pattern)
		if err := Verify(job, plan); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		pieces := sawByFence(t, job.Stock[0], job.Rules.Kerf, plan.Patterns[0].Cuts)
		wanted := slices.Clone(plan.Patterns[0].Offcuts)
		for _, placed := range pattern.Parts {
			wanted = append(wanted, job.Parts[slices.IndexFunc(job.Parts, func(p Part) bool { return p.ID == placed.ID })].Box(placed))
		}
		for _, r := range wanted {
			i := slices.Index(pieces, r)
			if i < 0 {
				t.Fatalf("seed %d: sawing does not give %v", seed, r)
			}
			pieces = slices.Delete(pieces, i, i+1)
		}
	}
}

func TestJobAndPlanSurviveTheirJSON(t *testing.T) {
	for seed := range uint64(200) {
		job, pattern := randomPattern(rand.New(rand.NewPCG(seed, 2)))
		plan := completed(t, job, pattern)
		plan.Progress, plan.Short = []Improvement{}, []Shortage{}
		text, err := job.MarshalJSON()
		if err != nil {
			t.Fatal(err)
		}
		if again := mustJob(t, string(text)); !reflect.DeepEqual(job, again) {
			t.Fatalf("seed %d: %+v came back as %+v", seed, job, again)
		}
		if text, err = plan.MarshalJSON(); err != nil {
			t.Fatal(err)
		}
		if again, err := ReadPlan(bytes.NewReader(text)); err != nil || !reflect.DeepEqual(plan, again) {
			t.Fatalf("seed %d: %+v came back as %+v, %v", seed, plan, again, err)
		}
	}
}

func TestLeftoversComeOffInFewPieces(t *testing.T) {
	for rules, want := range map[string][]Rect{
		`"first_cut": "any", "stages": 2`:    {rect(310, 0, 690, 620)},
		`"first_cut": "length", "stages": 3`: {rect(310, 0, 690, 620)},
		`"first_cut": "length", "stages": 2`: {rect(310, 0, 690, 200), rect(310, 210, 690, 200), rect(310, 420, 690, 200)},
	} {
		job := mustJob(t, `{"rules": {"kerf": 10, "min_offcut_length": 300, "min_offcut_width": 100, `+rules+`},
			"stock": [{"id": "s", "length": 1000, "width": 620}], "parts": [{"id": "a", "length": 300, "width": 200, "min": 3}]}`)
		plan := completed(t, job, Pattern{Stock: "s", Count: 1, Parts: []Placement{at("a", 0, 0), at("a", 0, 210), at("a", 0, 420)}})
		if got := plan.Patterns[0].Offcuts; !slices.Equal(got, want) {
			t.Errorf("%s: offcuts %v, want %v", rules, got, want)
		}
	}
}

func TestOffcutInheritsDefects(t *testing.T) {
	sheet := Stock{Length: 100 * Unit, Width: 50 * Unit, Defects: []Rect{rect(35, 5, 10, 10), rect(30, 30, 10, 5), rect(60, 45, 5, 9)}}
	want := []Rect{rect(0, 0, 5, 5), rect(20, 35, 5, 5)}
	if got := sheet.DefectsIn(rect(40, 10, 60, 40)); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	bar := Stock{Length: 100 * Unit, Defects: []Rect{rect(35, 0, 10, 0), rect(5, 0, 5, 0)}}
	if got := bar.DefectsIn(rect(40, 0, 60, 0)); !slices.Equal(got, []Rect{rect(0, 0, 5, 0)}) {
		t.Errorf("on a bar got %v", got)
	}
}
