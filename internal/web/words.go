package web

import (
	"fmt"
	"html/template"
	"math"
	"reflect"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"cutplan/internal/cutting"
	"cutplan/internal/report"
	"cutplan/internal/store"
)

func (s *server) functions() template.FuncMap {
	return template.FuncMap{
		"static":    func(name string) string { return "/static/" + name + "?v=" + staticVersion() },
		"when":      func(t time.Time) string { return moment(t, s.now()) },
		"day":       func(t time.Time) string { return day(t, s.now()) },
		"late":      func(row store.ListedOrder) bool { return late(row, s.now()) },
		"length":    report.FormatLength,
		"size":      report.FormatSize,
		"percent":   percent,
		"sheet":     sheetWord,
		"counted":   func(n reflect.Value, word string) string { return counted(n.Int(), word) },
		"gap":       gap,
		"badge":     badgeOf,
		"spaced":    spaced,
		"noun":      func(n reflect.Value, word string) string { return noun(n.Int(), word) },
		"sections":  func() []string { return []string{"plans", "saw", "orders", "stock", "materials", "upload", "runs"} },
		"capital":   capital,
		"sentence":  sentence,
		"reason":    func(r cutting.Reason) string { return reasons[r] },
		"objective": func(o cutting.Objective) string { return textOf(objectives, string(o)) },
		"add":       func(a, b int) int { return a + b },
	}
}

var reasons = map[cutting.Reason]string{
	cutting.TooLarge: "fits no stock",
	cutting.NoStock:  "stock ran out",
	cutting.ByRules:  "the cutting rules forbid it",
}

var objectives = []option{
	{string(cutting.RelativeWaste), "Least waste, in percent"},
	{string(cutting.Waste), "Least waste, in area"},
	{string(cutting.Sheets), "Fewest sheets"},
	{string(cutting.Cost), "Least cost"},
	{string(cutting.Value), "Most value"},
}

func textOf(options []option, value string) string {
	for _, o := range options {
		if o.Value == value {
			return o.Text
		}
	}
	return ""
}

var tones = map[string]tone{
	"draft": warn, "on_hold": warn, "released": busy, "running": busy,
	"completed": good, "closed": good, "succeeded": good, "failed": bad,
}

// badgeOf words the status of a plan, a run or an order line.
func badgeOf(status reflect.Value) notice {
	tone, ok := tones[status.String()]
	if !ok {
		tone = plain
	}
	return notice{tone, spaced(status.String())}
}

// spaced words a name from the database, such as on_hold or under_pct.
var spaced = strings.NewReplacer("_pct", " %", "_", " ").Replace

func percent(fraction float64) string { return fmt.Sprintf("%.2f%%", 100*max(0, fraction)) }

func sheetWord(kind cutting.Kind) string {
	if kind == cutting.Linear {
		return "bar"
	}
	return "sheet"
}

// noun is a word in the form that follows a number.
func noun[N int | int64](number N, word string) string {
	if number == 1 {
		return word
	}
	return word + "s"
}

func counted[N int | int64](number N, word string) string {
	return fmt.Sprintf("%d %s", number, noun(number, word))
}

// gap says how far a plan can be from the best possible. It rounds up, to stay true.
func gap(plan store.PlanSummary) string {
	switch {
	case plan.Sheets == 0:
		return "nothing to cut"
	case plan.Optimal:
		return "best possible"
	case plan.Bound == nil:
		return "no bound"
	}
	distance := math.Abs(plan.Value - *plan.Bound)
	if plan.Objective == cutting.RelativeWaste {
		return fmt.Sprintf("within %.2f points of the best", math.Ceil(distance*1e4)/100)
	}
	if distance > 0 {
		distance /= max(plan.Value, *plan.Bound)
	}
	return fmt.Sprintf("within %.1f%% of the best", math.Ceil(distance*1e3)/10)
}

// moment writes a time as seen from now, in now's zone: "today at 02:00".
func moment(t, now time.Time) string {
	t = t.In(now.Location())
	for days, name := range map[int]string{-1: "yesterday", 0: "today", 1: "tomorrow"} {
		if now.AddDate(0, 0, days).Format(time.DateOnly) == t.Format(time.DateOnly) {
			return name + t.Format(" at 15:04")
		}
	}
	return day(t, now) + t.Format(" at 15:04")
}

// day writes a date, with its year unless that is now's.
func day(t, now time.Time) string {
	if t.Year() == now.Year() {
		return t.Format("2 Jan")
	}
	return t.Format("2 Jan 2006")
}

func late(row store.ListedOrder, now time.Time) bool {
	return row.DueDate != nil && row.State != "closed" && row.State != "cancelled" &&
		row.DueDate.Format(time.DateOnly) < now.Format(time.DateOnly)
}

func capital(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	if size == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + text[size:]
}

// sentence makes a sentence of an error's text.
func sentence(text string) string {
	if text == "" || strings.ContainsAny(text[len(text)-1:], ".?") {
		return capital(text)
	}
	return capital(text) + "."
}
