package cutting

import (
	"math"
	"strings"
	"testing"
)

func TestParseLength(t *testing.T) {
	for text, want := range map[string]Length{
		"716": 716 * Unit, "0.015625": 15625, "-0.5": -Unit / 2, "+.5": Unit / 2, "5.": 5 * Unit, "1.2e3": 1200 * Unit,
		"1E-6": 1, "0.1000000000000000000000": Unit / 10, "0e99999999999999": 0, "9223372036854.775807": math.MaxInt64,
	} {
		got, err := ParseLength(text)
		if err != nil || got != want {
			t.Errorf("%s gives %d, %v; want %d", text, got, err, want)
		}
		if again, err := ParseLength(got.String()); err != nil || again != want {
			t.Errorf("%s prints as %s", text, got)
		}
	}
	for text, want := range map[string]string{
		"": "not a number", ".": "not a number", "1,5": "not a number", "--1": "not a number", "1e": "not a number",
		"NaN": "not a number", "1.2.3": "not a number", "0.0000001": "six decimals", "1e-99999999999999": "six decimals",
		"1e13": "too large", "1e99999999999999": "too large", "9223372036854.775808": "too large",
	} {
		if _, err := ParseLength(text); !IsBadInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
	if got := (100*Unit + 50_000).String(); got != "100.05" {
		t.Errorf("100.05 prints as %s", got)
	}
}
