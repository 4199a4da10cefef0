package planner

import (
	"slices"
	"strings"
	"testing"
	"time"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func schedule(t testing.TB, text, zone string) *Schedule {
	t.Helper()
	location, err := time.LoadLocation(zone)
	must(t, err)
	s, err := ParseSchedule(text, location)
	must(t, err)
	return s
}

const minuteLayout = "2006-01-02 15:04 -0700"

func at(t testing.TB, text string) time.Time {
	t.Helper()
	when, err := time.Parse(minuteLayout, text)
	must(t, err)
	return when
}

func TestScheduleNext(t *testing.T) {
	for _, c := range []struct {
		name, text, zone string
		// times[0] is where to start, the rest what must follow.
		times []string
	}{
		{"spring gap", "0 2 * * *", "Europe/Berlin", []string{"2027-03-27 02:00 +0100", "2027-03-28 03:00 +0200", "2027-03-29 02:00 +0200"}},
		{"inside the gap", "15,45 2 * * *", "America/New_York", []string{"2027-03-14 01:00 -0500", "2027-03-14 03:00 -0400", "2027-03-15 02:15 -0400"}},
		{"autumn overlap", "0 2 * * *", "Europe/Berlin", []string{"2027-10-30 02:00 +0200", "2027-10-31 02:00 +0200", "2027-11-01 02:00 +0100"}},
		{"started in the second pass", "30 2 * * *", "Europe/Berlin", []string{"2027-10-31 02:10 +0100", "2027-11-01 02:30 +0100"}},
		{"every hour keeps its rhythm", "*/30 * * * *", "Europe/Berlin", []string{"2027-10-31 02:00 +0200", "2027-10-31 02:30 +0200", "2027-10-31 02:00 +0100", "2027-10-31 02:30 +0100", "2027-10-31 03:00 +0100"}},
		{"no midnight", "@daily", "America/Sao_Paulo", []string{"2018-11-03 00:00 -0300", "2018-11-04 01:00 -0200", "2018-11-05 00:00 -0200"}},
		{"half an hour", "15 2 * * *", "Australia/Lord_Howe", []string{"2027-10-02 02:15 +1030", "2027-10-03 02:30 +1100"}},
		{"from the epoch", "@every 7m", "Asia/Kolkata", []string{"1970-01-01 05:40 +0530", "1970-01-01 05:44 +0530", "1970-01-01 05:51 +0530"}},
		{"weekday 7", "0 2 * * 7", "UTC", []string{"2027-01-01 00:00 +0000", "2027-01-03 02:00 +0000", "2027-01-10 02:00 +0000"}},
		{"range to 7", "0 2 * * 3-7/2", "UTC", []string{"2027-01-01 03:00 +0000", "2027-01-03 02:00 +0000", "2027-01-06 02:00 +0000", "2027-01-08 02:00 +0000"}},
		{"range to Sunday", " 0 2 * *  SAT-SUN", "UTC", []string{"2027-01-01 00:00 +0000", "2027-01-02 02:00 +0000", "2027-01-03 02:00 +0000", "2027-01-09 02:00 +0000"}},
		{"leap day", "0 0 29 2 *", "UTC", []string{"2027-01-01 00:00 +0000", "2028-02-29 00:00 +0000"}},
	} {
		s, now, got := schedule(t, c.text, c.zone), at(t, c.times[0]), c.times[:1:1]
		for len(got) < len(c.times) {
			now = s.Next(now)
			got = append(got, now.Format(minuteLayout))
		}
		if !slices.Equal(got, c.times) {
			t.Errorf("%s: got %q, want %q", c.name, got, c.times)
		}
	}
}

func TestNightlyScheduleFiresOnceEachDay(t *testing.T) {
	for _, zone := range []string{"Europe/Lisbon", "America/New_York", "America/Santiago", "America/Havana", "Australia/Lord_Howe", "Antarctica/Troll"} {
		for _, text := range []string{"0 0 * * *", "30 1 * * *", "0 2 * * *", "59 2 * * *", "30 23 * * *"} {
			s := schedule(t, text, zone)
			now := s.Next(at(t, "2028-01-01 00:00 +0000"))
			for range 400 {
				next := s.Next(now)
				if next.Format(time.DateOnly) != s.wallClock(now).AddDate(0, 0, 1).Format(time.DateOnly) {
					t.Fatalf("%q in %s: %v follows %v", text, zone, next, now)
				}
				now = next
			}
		}
	}
}

func TestScheduleLatest(t *testing.T) {
	now := at(t, "2027-03-28 09:00 +0200")
	for _, c := range []struct{ text, after, want string }{
		{"0 2 * * *", "2027-03-20 12:00 +0100", "2027-03-28 03:00 +0200"},
		{"0 2 * * *", "2027-03-28 03:00 +0200", ""},
		{"0 2 * * *", "2027-03-29 03:00 +0200", ""},
		{"* * * * *", "2017-01-01 00:00 +0100", "2027-03-28 09:00 +0200"},
		{"@every 2h", "2027-03-28 07:59 +0200", "2027-03-28 08:00 +0200"},
	} {
		got := ""
		if due, ok := schedule(t, c.text, "Europe/Berlin").latest(at(t, c.after), now); ok {
			got = due.Format(minuteLayout)
		}
		if got != c.want {
			t.Errorf("%q after %s: got %q, want %q", c.text, c.after, got, c.want)
		}
	}
}

func TestBadSchedules(t *testing.T) {
	for text, want := range map[string]string{
		"":                      "five fields",
		"0 2 * *":               "five fields",
		"0 0 2 * * *":           "five fields",
		"CRON_TZ=UTC":           "--timezone",
		"TZ=UTC 0 2 * * *":      "--timezone",
		"0 0 30 2 *":            "never",
		"0 , * * *":             "never",
		"0 24 * * *":            "above maximum",
		"0 2 * * 8":             "above maximum",
		"@nightly":              "descriptor",
		"@every":                "whole number",
		"@every 0s":             "whole number",
		"@every -1h":            "whole number",
		"@every 1500ms":         "whole number",
		"@every 1d":             "whole number",
		"tonight at two please": "five fields",
	} {
		if _, err := ParseSchedule(text, time.UTC); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
