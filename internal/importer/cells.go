package importer

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"cutplan/internal/cutting"
	"cutplan/internal/importer/grid"
	"cutplan/internal/importer/notation"
)

// What the tables can hold.
const (
	maxLength   = 10_000_000 * cutting.Unit
	maxQuantity = 1_000_000_000
	maxInteger  = math.MaxInt32
	maxName     = 200
)

// cells reads the values of one row, and records what is wrong with each. A
// value that is absent, empty or wrong is returned as nil.
type cells struct {
	*table
	row    grid.Row
	result *Result
	// bad is set by the first error in the row.
	bad bool
	// days holds the dates read so far: a long file repeats few.
	days map[string]string
}

// value is a cell that is not empty, with its column.
type value struct {
	grid.Cell
	column *column
}

func (v value) mark() notation.Mark {
	if v.Type == grid.Number {
		return notation.Point
	}
	return v.column.mark
}

// reject records an error in a field's cell. The reason continues "Width "8OO"".
func (r *cells) reject(f field, format string, args ...any) {
	remark := Remark{SourceLine: r.row.Line, Column: string(f)}
	if c := r.source(f); c != nil {
		remark.Column, remark.Value = c.name(), r.row.At(c.index).Text
	}
	remark.Message = remark.Column + " "
	if remark.Value != "" {
		remark.Message += quote(remark.Value) + " "
	}
	remark.Message += fmt.Sprintf(format, args...)
	r.bad = true
	if errs := r.result.Errors; len(errs) == 0 || errs[len(errs)-1].SourceLine != remark.SourceLine || errs[len(errs)-1].Column != remark.Column {
		r.result.Errors = append(r.result.Errors, remark)
	}
}

// rejectEmpty is for a field that must have a value, and has nothing or "n/a".
func (r *cells) rejectEmpty(f field) {
	if c := r.source(f); c != nil && r.row.At(c.index).Text != "" {
		r.reject(f, "gives no %s", f)
	} else {
		r.reject(f, "is empty")
	}
}

// source is the column from which this row takes a field.
func (r *cells) source(f field) *column {
	c := r.fields[f]
	switch {
	case c == nil && f.isSize():
		return r.fields[fieldSize]
	case c != nil && c.fallback != nil && r.row.At(c.index).Text == "" && r.row.At(c.fallback.index).Text != "":
		return c.fallback
	}
	return c
}

func (r *cells) raw(f field) (value, bool) {
	if r.fields[f] == nil {
		return value{}, false
	}
	c := r.source(f)
	v := value{r.row.At(c.index), c}
	if v.Type == grid.Broken {
		r.reject(f, "is a formula that failed or was never calculated: open the workbook, mend it if need be, and save it")
		return v, false
	}
	return v, v.Text != ""
}

// parse reads a cell in which "n/a" and the like mean that it is empty.
func parse[T any](r *cells, f field, read func(value) (T, error)) *T {
	v, ok := r.raw(f)
	if !ok || notation.IsNone(v.Text) {
		return nil
	}
	parsed, err := read(v)
	if err != nil {
		r.reject(f, "%v", err)
		return nil
	}
	return &parsed
}

func valueOr[T any](p *T, otherwise T) T {
	if p == nil {
		return otherwise
	}
	return *p
}

func (r *cells) text(f field) *string {
	v, ok := r.raw(f)
	if !ok {
		return nil
	}
	return new(v.Text)
}

// identifier reads a code or an order number, on one line and with single spaces.
func (r *cells) identifier(f field) string {
	v, ok := r.raw(f)
	if !ok {
		return ""
	}
	if utf8.RuneCountInString(v.Text) > maxName {
		r.reject(f, "is longer than %d characters", maxName)
	}
	return strings.Join(strings.Fields(v.Text), " ")
}

func (r *cells) count(f field, least, most int64) *int64 {
	return parse(r, f, func(v value) (int64, error) {
		n, err := notation.ParseCount(v.Text, v.mark())
		if err == nil && (n < least || n > most) {
			err = fmt.Errorf("must be from %d to %d", least, most)
		}
		return n, err
	})
}

// amount reads a price or another number that is not negative.
func (r *cells) amount(f field) *float64 {
	return parse(r, f, func(v value) (float64, error) {
		n, err := notation.ParseMoney(v.Text, v.mark())
		if err == nil && n < 0 {
			err = errors.New("is negative")
		}
		return n.Float(), err
	})
}

func (r *cells) flag(f field) *bool {
	return parse(r, f, func(v value) (bool, error) {
		yes, ok := notation.YesNo(v.Text)
		if !ok {
			return false, errors.New("is not yes or no")
		}
		return yes, nil
	})
}

func (r *cells) choice(f field, words map[string]string, expected string) *string {
	return parse(r, f, func(v value) (string, error) {
		if chosen, ok := words[notation.Key(v.Text)]; ok {
			return chosen, nil
		}
		return "", errors.New("is not " + expected)
	})
}

func (r *cells) date(f field) *string {
	return parse(r, f, func(v value) (string, error) {
		// A date that has lost its format is a day number: these span 2000 to 2099 in both systems.
		whole, _, _ := strings.Cut(strings.Replace(v.Text, ",", ".", 1), ".")
		if serial, err := strconv.Atoi(whole); err == nil && serial >= 35_064 && serial <= 73_050 {
			return grid.SerialDate(serial, r.sheet.Date1904).Format(time.DateOnly), nil
		}
		if r.days[v.Text] == "" {
			day, err := notation.ParseDate(v.Text, r.dates)
			if err != nil {
				return "", err
			}
			r.days[v.Text] = day.Format(time.DateOnly)
		}
		return r.days[v.Text], nil
	})
}

// band reads the percentages under and over, from their own columns or from a tolerance.
func (r *cells) band() (under, over *float64) {
	both := parse(r, fieldTolerance, func(v value) ([2]notation.Number, error) {
		under, over, err := notation.ParseTolerance(v.Text, v.mark())
		if err == nil {
			err = checkPercent(v, under, over)
		}
		return [2]notation.Number{under, over}, err
	})
	if both != nil {
		under, over = new(both[0].Float()), new(both[1].Float())
	}
	if own := parse(r, fieldUnder, func(v value) (float64, error) {
		n, err := notation.ParsePercent(v.Text, v.mark())
		if n = max(n, -n); err == nil {
			err = checkPercent(v, n, 0)
		}
		return n.Float(), err
	}); own != nil {
		under = own
	}
	if own := parse(r, fieldOver, func(v value) (float64, error) {
		n, err := notation.ParsePercent(v.Text, v.mark())
		if err == nil {
			err = checkPercent(v, 0, n)
		}
		return n.Float(), err
	}); own != nil {
		over = own
	}
	return under, over
}

func checkPercent(v value, under, over notation.Number) error {
	switch larger := max(under, over); {
	case over < 0:
		return errors.New("is negative")
	case under >= 100*notation.One:
		return errors.New("must be less than 100% under")
	case larger > 0 && larger < notation.One && !v.column.percent && !strings.Contains(v.Text, "%"):
		return fmt.Errorf("could be a percentage or a fraction: write it with %%, or give --map %s if it is a percentage",
			quote(v.column.name()+"="+string(v.column.field)))
	}
	return nil
}
