package report

import (
	"testing"

	"cutplan/internal/cutting"
)

func TestFormatLength(t *testing.T) {
	for _, test := range []struct{ length, unit, want string }{
		{"716", "mm", "716"}, {"564.5", "mm", "564.5"}, {"0.000001", "m", "0.000001"}, {"23.625", "", "23.625"},
		{"23.625", "in", "23 5/8"}, {"0.015625", "in", "1/64"}, {"96", "in", "96"}, {"0", "in", "0"},
		{"11.3", "in", "11.3"}, // no fraction on a rule is exact, and a measure is never rounded
	} {
		length, err := cutting.ParseLength(test.length)
		if got := FormatLength(length, test.unit); err != nil || got != test.want {
			t.Errorf("%s %s: got %q, %v, want %q", test.length, test.unit, got, err, test.want)
		}
	}
}

func TestKeysNeverRepeat(t *testing.T) {
	seen := map[string]bool{}
	for rank := range 20_000 {
		seen[keyFor(rank)] = true
	}
	if len(seen) != 20_000 || keyFor(0) != "A" || keyFor(8) != "J" || keyFor(24) != "AA" {
		t.Errorf("%d keys, among them %s, %s and %s", len(seen), keyFor(0), keyFor(8), keyFor(24))
	}
}

func TestQuality(t *testing.T) {
	for _, test := range []struct {
		objective cutting.Objective
		plan      cutting.Plan
		want      string
	}{
		{cutting.RelativeWaste, cutting.Plan{Value: 0.0712, Bound: new(0.0698)}, "Waste is 7.12%. No plan can make it less than 6.98%, so this one is within 0.14 points of the best possible."},
		{cutting.Value, cutting.Plan{Value: 90, Bound: new(92.5)}, "The value of the parts is 90. No plan can make it more than 92.5, so this one is within 2.5 of the best possible."},
		{cutting.Sheets, cutting.Plan{Value: 11, Bound: new(11.0), Optimal: true}, "The count of stock used is 11. This is proven to be the best possible."},
		{cutting.Cost, cutting.Plan{Value: 40.5}, "The cost of stock is 40.5. With parts short, there is no bound to compare it with."},
	} {
		d := onePart(t)
		test.plan.Patterns = d.plan.Patterns
		d.job.Objective, d.plan = test.objective, &test.plan
		if got := d.Quality(); got != test.want {
			t.Errorf(" got %s\nwant %s", got, test.want)
		}
	}
}
