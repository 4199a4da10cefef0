package notation

import (
	"errors"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func TestNumbers(t *testing.T) {
	for text, want := range map[string]float64{
		"720": 720, "764.5": 764.5, "764,5": 764.5, ".5": 0.5, "5.": 5, "0,200": 0.2, "1200,000": 1200, "−3": -3, "+3": 3,
		"1,234.5": 1234.5, "1.234,5": 1234.5, "1 234,5": 1234.5, "1\u202f234": 1234, "1'234.5": 1234.5, "1 234,567": 1234.567,
		"1,234,567": 1234567, "1.234.567": 1234567, "７２０": 720, "7.2E+02": 720, "007": 7,
	} {
		if got, err := ParseNumber(text, 0); err != nil || got.Float() != want {
			t.Errorf("%q is %v, %v; want %v", text, got.Float(), err, want)
		}
	}
	for _, text := range []string{"", "-", ".", "8OO", "39,6,0", "1.2.3", "12 5", "1,23.4", "1.234,567,8", "NaN", "inf", "1e999", "0x10", "5-", "(5)", "99999999999"} {
		if got, err := ParseNumber(text, Point); err == nil {
			t.Errorf("%q is read as %v", text, got.Float())
		}
	}
}

func TestAMarkSettlesOnlyWhatIsOpen(t *testing.T) {
	if _, err := ParseNumber("1,200", 0); !errors.Is(err, ErrTwoReadings) {
		t.Errorf("1,200 with no mark: %v", err)
	}
	for _, c := range []struct {
		text string
		mark Mark
		want float64
	}{{"1,200", Point, 1200}, {"1,200", Comma, 1.2}, {"1.200", Comma, 1200}, {"1.200", Point, 1.2}, {"1,25", Point, 1.25}} {
		if got, err := ParseNumber(c.text, c.mark); err != nil || got.Float() != c.want {
			t.Errorf("%q under mark %d is %v, %v; want %v", c.text, c.mark, got.Float(), err, c.want)
		}
	}
}

func TestEverySpellingOfANumberReadsTheSame(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		whole := rapid.Int64Range(0, 9_999_999).Draw(t, "whole")
		decimals := rapid.StringMatching(`[0-9]{0,6}`).Draw(t, "decimals")
		style := rapid.SampledFrom([][2]string{{"", "."}, {"", ","}, {",", "."}, {".", ","}, {" ", ","}, {"'", "."}}).Draw(t, "style")
		text := strconv.FormatInt(whole, 10)
		for at := len(text) - 3; at > 0; at -= 3 {
			text = text[:at] + style[0] + text[at:]
		}
		if decimals != "" {
			text += style[1] + decimals
		}
		billionths, _ := strconv.ParseInt((decimals + "000000000")[:9], 10, 64)
		want := Number(whole)*One + Number(billionths)
		if got, err := ParseNumber(text, map[string]Mark{".": Point, ",": Comma}[style[1]]); err != nil || got != want {
			t.Fatalf("%q is %v, %v", text, got, err)
		}
		if got, err := ParseNumber(text, 0); got != want && !errors.Is(err, ErrTwoReadings) {
			t.Fatalf("%q with no mark is %v, %v", text, got, err)
		}
	})
}

func TestLengths(t *testing.T) {
	for _, c := range []struct {
		text string
		unit Unit
		want string
	}{
		{"1,8 m", Millimetre, "1800"}, {"30cm", Millimetre, "300"}, {"~ 574.3 mm", Millimetre, "574.3"}, {"720 MM.", Centimetre, "72"},
		{`6' 2"`, Inch, "74"}, {`6'-2 1/2"`, Inch, "74.5"}, {"6 ft 2 in", Inch, "74"}, {"6′2″", Inch, "74"}, {"8'", Millimetre, "2438.4"},
		{"6'2''", Inch, "74"}, {"2.5 ft", Inch, "30"}, {`11-15/16"`, Inch, "11.9375"}, {"29½", Inch, "29.5"}, {"29 ½ in", Millimetre, "749.3"},
		{"1/64", Inch, "0.015625"}, {"5/4", Inch, "1.25"}, {"24''", Inch, "24"}, {"1'200", Millimetre, "1200"}, {"100 mm", Inch, "3.937008"},
		{"574.29999999999", Millimetre, "574.3"}, {"-5", Millimetre, "-5"},
	} {
		m, err := ParseMeasure(c.text, 0)
		if got, _ := m.In(c.unit); err != nil || got.String() != c.want {
			t.Errorf("%q is %v %v, %v; want %s", c.text, got, c.unit, err, c.want)
		}
	}
	for _, text := range []string{"mm", "12 kg", "1/0", "291/2", "720/560", "11/4", "6' 14\"", "6' 2 cm", "3 m²", "12-14", "2027-03-04", "1.5 1/2"} {
		if m, err := ParseMeasure(text, Point); err == nil {
			t.Errorf("%q is read as %v", text, m)
		}
	}
}

func TestSizes(t *testing.T) {
	for text, want := range map[string]string{
		"400 x 300": "400 300", "380×280": "380 280", "40X30 cm": "400 300", "400*300*18": "400 300 18", `2' by 10 1/2"`: "609.6 266.7", "6000": "6000",
	} {
		sizes, err := ParseSize(text, 0)
		var got []string
		for _, m := range sizes {
			length, _ := m.In(Millimetre)
			got = append(got, length.String())
		}
		if err != nil || strings.Join(got, " ") != want {
			t.Errorf("%q is %v, %v; want %s", text, got, err, want)
		}
	}
}

func TestTolerances(t *testing.T) {
	for text, want := range map[string][2]float64{
		"±5%": {5, 5}, "+/- 5 %": {5, 5}, "+-2,5%": {2.5, 2.5}, "5": {5, 5}, "+10%": {0, 10}, "-2%": {2, 0}, "0": {0, 0}, "exact": {0, 0},
		"+10/-0%": {0, 10}, "-2% / +10%": {2, 10}, "+10% -5%": {5, 10}, "+10-5": {5, 10}, "0/+10": {0, 10}, "−5 to +10%": {5, 10}, "+10%, -0%": {0, 10},
	} {
		if under, over, err := ParseTolerance(text, 0); err != nil || under.Float() != want[0] || over.Float() != want[1] {
			t.Errorf("%q is -%v +%v, %v; want %v", text, under.Float(), over.Float(), err, want)
		}
	}
	for _, text := range []string{"", "±0.5 mm", "5-10%", "0-10%", "5/10", "+5/+10", "±-5"} {
		if under, over, err := ParseTolerance(text, 0); err == nil {
			t.Errorf("%q is read as -%v +%v", text, under.Float(), over.Float())
		}
	}
}

const everyOrder = DayFirst | MonthFirst | YearFirst

func TestDates(t *testing.T) {
	for _, text := range []string{
		"2027-03-15", "2027/3/15", "20270315", "15/03/2027", "3/15/27", "15.03.27", "15-03-2027", "2027-03-15T23:30:00-05:00",
		"3/15/2027 12:00:00 AM", "15 Mar 2027", "15-Mar-27", "Monday, March 15th, 2027", "15 de março de 2027", "15 de marzo de 2027",
		"lundi 15 mars 2027", "15. März 2027",
	} {
		if got, err := ParseDate(text, everyOrder); err != nil || got.Format(time.DateOnly) != "2027-03-15" {
			t.Errorf("%q is %v, %v", text, got, err)
		}
	}
	for _, c := range []struct {
		text  string
		order DateOrder
		want  string
	}{
		{"03/04/2027", DayFirst, "2027-04-03"}, {"03/04/2027", MonthFirst, "2027-03-04"}, {"05/05/2027", everyOrder, "2027-05-05"},
		{"03.04.2027", everyOrder, "2027-04-03"}, {"27-01-15", YearFirst, "2027-01-15"}, {"2027-03-04", DayFirst, "2027-03-04"},
		{"03/04/2027", everyOrder, "--date-order"}, {"27-01-15", everyOrder, "ymd"}, {"15/03/2027", MonthFirst, "order of the other"},
		{"31/02/2027", everyOrder, "not a date"}, {"15 jui 2027", everyOrder, "not a date"}, {"asap", everyOrder, "not a date"}, {"15/03", everyOrder, "not a date"},
	} {
		day, err := ParseDate(c.text, c.order)
		got := day.Format(time.DateOnly)
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%q under order %d: %s; want %s", c.text, c.order, got, c.want)
		}
	}
}

func TestCountsAndMoney(t *testing.T) {
	for text, want := range map[string]int64{"4": 4, "4.0": 4, "4 pcs": 4, "4x": 4, "x4": 4, "12 Stück": 12, "1 000": 1000} {
		if got, err := ParseCount(text, 0); err != nil || got != want {
			t.Errorf("%q is %d, %v", text, got, err)
		}
	}
	for _, text := range []string{"2.5", "4 kg", "two", "2x3"} {
		if got, err := ParseCount(text, 0); err == nil {
			t.Errorf("%q is read as %d", text, got)
		}
	}
	for _, text := range []string{"$1,046.50", "1.046,50 €", "R$ 1.046,50", "EUR 1046.5"} {
		if got, err := ParseMoney(text, 0); err != nil || got.Float() != 1046.5 {
			t.Errorf("%q is %v, %v", text, got.Float(), err)
		}
	}
}

// FuzzValues checks that no text panics a parser or overflows, and that a
// number which is read with no mark reads the same with either.
func FuzzValues(f *testing.F) {
	for _, seed := range []string{"1.234,5", `6' 2 1/2"`, "+10/-0%", "400 x 300 mm", "15 de março de 2027", "9223372035 ft", "1e9"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if m, err := ParseMeasure(text, 0); err == nil {
			for _, mark := range []Mark{Point, Comma} {
				if again, err := ParseMeasure(text, mark); err != nil || again != m {
					t.Errorf("%q is %v, but under mark %d it is %v, %v", text, m, mark, again, err)
				}
			}
			if length, _ := m.In(Millimetre); (m.Value < 0 || length < 0) && !strings.Contains(Plain(text), "-") {
				t.Errorf("%q overflows to %v", text, m)
			}
		}
		if under, over, err := ParseTolerance(text, Point); err == nil && (under < 0 || over < 0) {
			t.Errorf("%q is the negative tolerance %v, %v", text, under, over)
		}
		if day, err := ParseDate(text, everyOrder); err == nil && (day.Year() < 1970 || day.Year() > 9999) {
			t.Errorf("%q is in the year %d", text, day.Year())
		}
		_, _ = ParseSize(text, Comma)
		_, _ = ParseCount(text, 0)
		_, _ = ParseMoney(text, 0)
		MarksShown(text)
	})
}
