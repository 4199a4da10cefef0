package report

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"cutplan/internal/cutting"
)

func readJob(t testing.TB, text string) *cutting.Job {
	t.Helper()
	job, err := cutting.ReadJob(strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return job
}

// inStrips lays parts on a sheet in the order given, in full-length strips
// as wide as their first part, and passes over those that do not fit.
func inStrips(job *cutting.Job, line int, count int64, parts ...int) cutting.Pattern {
	sheet, kerf := job.Stock[line], job.Rules.Kerf
	pattern := cutting.Pattern{Stock: sheet.ID, Count: count}
	usable := sheet.Usable()
	x, y, strip := usable.X, usable.Y, job.Parts[parts[0]].Width
	for _, index := range parts {
		p := job.Parts[index]
		if x+p.Length > usable.X+usable.Length || p.Width > strip {
			if job.Kind == cutting.Linear || y+strip+kerf+p.Width > usable.Y+usable.Width {
				continue
			}
			x, y, strip = usable.X, y+strip+kerf, p.Width
		}
		pattern.Parts = append(pattern.Parts, cutting.Placement{ID: p.ID, X: x, Y: y})
		x += p.Length + kerf
	}
	return pattern
}

// documentOf completes some patterns to a plan, and checks that it is sound.
func documentOf(t testing.TB, job *cutting.Job, details Details, patterns ...cutting.Pattern) *Document {
	t.Helper()
	plan := &cutting.Plan{Patterns: patterns}
	if err := cutting.Complete(job, plan); err != nil {
		t.Fatal(err)
	}
	made := map[string]int64{}
	for _, pattern := range patterns {
		for _, placed := range pattern.Parts {
			made[placed.ID] += pattern.Count
		}
	}
	for _, p := range job.Parts {
		if made[p.ID] < p.Min {
			plan.Short = append(plan.Short, cutting.Shortage{ID: p.ID, Quantity: p.Min - made[p.ID], Reason: cutting.TooLarge})
		}
	}
	plan.Bound = new(plan.Value * 0.9)
	if err := cutting.Verify(job, plan); err != nil {
		t.Fatal(err)
	}
	return New(job, plan, details)
}

func times(count int, index int) []int { return slices.Repeat([]int{index}, count) }

func onePart(t testing.TB) *Document {
	job := readJob(t, `{"stock": [{"id": "full", "length": 2440, "width": 1220}], "parts": [{"id": "top", "length": 2440, "width": 1220, "min": 1}]}`)
	return documentOf(t, job, Details{}, inStrips(job, 0, 1, 0))
}

func smallParts(t testing.TB) *Document {
	job := readJob(t, `{"rules": {"kerf": 3}, "stock": [{"id": "full", "length": 2800, "width": 2070, "trim": 10}],
		"parts": [{"id": "block", "length": 105, "width": 95, "min": 500}, {"id": "shim", "length": 24, "width": 18, "min": 300}]}`)
	return documentOf(t, job, Details{}, inStrips(job, 0, 1, times(500, 0)...), inStrips(job, 0, 1, times(300, 1)...))
}

// kitchen is a stored plan with grain, books, a defect, offcuts, a shortage,
// and text that is long, foreign, or looks like code.
func kitchen(t testing.TB) *Document {
	job := readJob(t, `{"rules": {"kerf": 4, "book_height": 3, "min_offcut_length": 400, "min_offcut_width": 200},
		"stock": [{"id": "full", "length": 2800, "width": 2070, "trim": 10},
			{"id": "P3-S2-1", "length": 1900, "width": 1200, "quantity": 1, "trim": [2, 0, 0, 0], "defects": [{"x": 900, "y": 850, "length": 120, "width": 90}]}],
		"parts": [{"id": "SO-1001/1", "length": 716, "width": 396, "quantity": 44, "min": 42, "max": 46},
			{"id": "SO-1001/2", "length": 870, "width": 560, "min": 21},
			{"id": "Заказ-7/1", "length": 564.5, "width": 300, "min": 30},
			{"id": "007/12", "length": 300, "width": 150, "min": 10, "max": 70},
			{"id": "WHOLESALE-2027-000123-REPEAT/4", "length": 1380, "width": 80, "min": 14},
			{"id": "=1+1/1", "length": 200, "width": 120, "min": 2},
			{"id": "SO-1009/1", "length": 3100, "width": 600, "min": 2}]}`)
	due := time.Date(2027, 3, 12, 0, 0, 0, 0, time.UTC)
	details := Details{
		PlanID: 12, Status: "released", Created: time.Date(2027, 3, 1, 2, 0, 0, 0, time.UTC),
		Material: Material{Code: "CHÊNE 19", Description: "Oak veneer on MDF", Unit: "mm", Thickness: 19 * cutting.Unit, HasGrain: true},
		Orders: map[string]Order{
			"SO-1001/1": {Number: "SO-1001", Line: 1, Label: "Door", Customer: "Müller & Søn", Notes: "Edge all round, 2 mm", Due: due, Quantity: 60},
			"SO-1001/2": {
				Number: "SO-1001", Line: 2, Customer: "The Amalgamated Shopfitting and Joinery Company of the Northern Counties", Due: due,
				Label: "Left side of the tall corner unit, with the cut-out for the boiler's flue and the extra shelf", Notes: strings.Repeat("Drill before edging. ", 12),
			},
			"Заказ-7/1":                      {Number: "Заказ-7", Line: 1, Label: "Полка верхняя", Customer: "Έπιπλα Αθηνών"},
			"007/12":                         {Number: "007", Line: 12, Label: "Πρόσοψη συρταριού 😀\n棚", Customer: "Nguyễn"},
			"WHOLESALE-2027-000123-REPEAT/4": {Number: "WHOLESALE-2027-000123-REPEAT", Line: 4, Label: "Plinth"},
			"=1+1/1":                         {Number: "=1+1", Line: 1, Label: `<script>alert("x")</script>`, Customer: "@SUM(A1)", Notes: " -2+3"},
			"SO-1009/1":                      {Number: "SO-1009", Line: 1, Label: "Worktop", Due: due},
		},
		Stock:       map[string]Shelf{"full": {Location: "Rack 4"}, "P3-S2-1": {Location: "Offcut bay", IsOffcut: true}},
		OffcutCodes: [][]string{{"P12-S1-1", "P12-S1-2", "P12-S1-3"}, {"P12-S2-1", "P12-S2-2"}},
	}
	return documentOf(t, job, details,
		inStrips(job, 0, 7, slices.Concat(times(3, 1), times(3, 0), times(2, 3), times(3, 0), times(2, 3), times(4, 2), times(1, 3), times(2, 4))...),
		inStrips(job, 1, 1, 0, 0, 5, 5, 2, 2))
}

func bars(t testing.TB) *Document {
	job := readJob(t, `{"kind": "linear", "objective": "sheets", "rules": {"kerf": 0.125, "min_offcut_length": 24},
		"stock": [{"id": "20 ft", "length": 240, "trim": 0.5}],
		"parts": [{"id": "jamb", "length": 79.625, "min": 1, "max": 99}, {"id": "head", "length": 35.9375, "min": 1, "max": 99},
			{"id": "cleat", "length": 3.015625, "min": 1, "max": 99}]}`)
	return documentOf(t, job, Details{Material: Material{Code: "ALU-40", Unit: "in"}},
		inStrips(job, 0, 12, 0, 0, 1, 1, 2, 2), inStrips(job, 0, 3, times(6, 1)...), inStrips(job, 0, 1, 0, 1),
		inStrips(job, 0, 1, times(60, 2)...))
}

// shapes has two triangles on one blank, and an L on its own.
func shapes(t testing.TB) *Document {
	job := readJob(t, `{"stock": [{"id": "full", "length": 2400, "width": 1200}], "parts": [
		{"id": "gusset", "length": 1200, "width": 600, "min": 2, "outline": [[0, 0], [1200, 0], [0, 600]]},
		{"id": "corner top", "length": 900, "width": 600, "min": 1, "outline": [[0, 0], [900, 0], [900, 200], [250, 200], [250, 600], [0, 600]]}]}`)
	const mm = cutting.Unit
	pair, single := &cutting.Rect{Length: 1200 * mm, Width: 600 * mm}, &cutting.Rect{X: 1200 * mm, Length: 900 * mm, Width: 600 * mm}
	return documentOf(t, job, Details{}, cutting.Pattern{Stock: "full", Count: 1, Parts: []cutting.Placement{
		{ID: "gusset", Angle: new(0), Blank: pair}, {ID: "gusset", Angle: new(180), Blank: pair},
		{ID: "corner top", X: single.X, Angle: new(0), Blank: single},
	}})
}

// reel is 800 times as long as it is wide.
func reel(t testing.TB) *Document {
	job := readJob(t, `{"stock": [{"id": "web", "length": 96000, "width": 120}], "parts": [{"id": "liner", "length": 9000, "width": 55, "min": 20}]}`)
	return documentOf(t, job, Details{}, inStrips(job, 0, 1, times(20, 0)...))
}

func nothingToCut(t testing.TB) *Document {
	return documentOf(t, readJob(t, `{"stock": [{"id": "full", "length": 100, "width": 100}], "parts": [{"id": "top", "length": 200, "width": 50, "min": 1}]}`), Details{})
}

// mixed is a plan of some steps, each a random choice among 200 parts.
func mixed(t testing.TB, seed uint64, steps int) *Document {
	random := rand.New(rand.NewPCG(seed, 7))
	largest := 60 + random.IntN(900)
	var lines []string
	for i := range 200 {
		lines = append(lines, fmt.Sprintf(`{"id": "%s%d", "length": %d, "width": %d, "min": 0, "max": 100000}`,
			strings.Repeat("long name ", random.IntN(4)), i, 30+random.IntN(largest), 30+random.IntN(largest/2)))
	}
	job := readJob(t, fmt.Sprintf(`{"rules": {"kerf": 4, "min_offcut_length": 300, "min_offcut_width": 150},
		"stock": [{"id": "full", "length": %d, "width": %d, "trim": 8}], "parts": [%s]}`,
		1200+random.IntN(2000), 1200+random.IntN(1500), strings.Join(lines, ",")))
	patterns := make([]cutting.Pattern, steps)
	for i := range patterns {
		var chosen []int
		for range 25 {
			chosen = append(chosen, times(1+random.IntN(5), random.IntN(len(job.Parts)))...)
		}
		slices.SortStableFunc(chosen, func(a, b int) int { return int(job.Parts[b].Width - job.Parts[a].Width) })
		patterns[i] = inStrips(job, 0, 1+random.Int64N(9), chosen...)
	}
	return documentOf(t, job, Details{Material: Material{Unit: "mm", HasGrain: seed%2 == 0}}, patterns...)
}

// samples are plans of every kind, by name.
func samples(t testing.TB) map[string]*Document {
	return map[string]*Document{
		"one": onePart(t), "small": smallParts(t), "kitchen": kitchen(t), "bars": bars(t), "shapes": shapes(t),
		"nothing": nothingToCut(t), "mixed": mixed(t, 1, 3), "reel": reel(t),
	}
}

func written(t testing.TB, d *Document, format Format, options Options) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := d.Write(&out, format, options); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}
