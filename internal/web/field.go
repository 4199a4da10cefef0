package web

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"cutplan/internal/cutting"
	"cutplan/internal/importer/notation"
)

// fieldKind says how a field is shown and read. The zero kind is free text.
type fieldKind string

const (
	choiceField fieldKind = "choice"
	dateField   fieldKind = "date"
	// A size is a length above zero. A length may be zero.
	sizeField   fieldKind = "size"
	lengthField fieldKind = "length"
	// A count is a whole number above zero, a tally may be zero, a rank any.
	countField fieldKind = "count"
	tallyField fieldKind = "tally"
	rankField  fieldKind = "rank"
	// An amount is a decimal from zero.
	amountField fieldKind = "amount"
)

var (
	noYes = []option{{"false", "No"}, {"true", "Yes"}}

	errNegative    = errors.New("is below zero")
	errNotPositive = errors.New("must be above zero")
)

// parse turns what was typed into what the database reads. Lengths come out in unit.
func (fd *field) parse(typed, unit string) (string, error) {
	if typed == "" && fd.Required {
		return "", errors.New("this is required")
	}
	if typed == "" {
		return "", nil
	}
	text, err := fd.read(typed, unit)
	if errors.Is(err, notation.ErrTwoReadings) {
		err = errors.New("can be read two ways: leave out the thousands separator, or use a point and no final zero")
	}
	if err != nil {
		return "", fmt.Errorf("%q %w", typed, err)
	}
	return text, nil
}

func (fd *field) read(typed, unit string) (string, error) {
	switch fd.Kind {
	case choiceField:
		if textOf(fd.Options, typed) == "" {
			return "", errors.New("is not one of the choices")
		}
	case dateField:
		if _, err := time.Parse(time.DateOnly, typed); err != nil {
			return "", errors.New("is not a date such as 2027-03-31")
		}
	case sizeField, lengthField:
		return readLength(typed, unit, fd.Kind == sizeField)
	case countField, tallyField, rankField:
		return readWhole(typed, fd.Kind)
	case amountField:
		amount, err := notation.ParsePercent(typed, markOf(typed))
		if err == nil && amount < 0 {
			err = errNegative
		}
		digits := fmt.Sprintf("%d.%09d", amount/notation.One, amount%notation.One)
		return strings.TrimSuffix(strings.TrimRight(digits, "0"), "."), err
	}
	return typed, nil
}

// markOf takes a point for a decimal point, as the pages write it, and leaves a
// comma to show for itself what it is.
func markOf(typed string) notation.Mark {
	if strings.Contains(typed, ",") {
		return 0
	}
	return notation.Point
}

func readLength(typed, unit string, positive bool) (string, error) {
	mark := markOf(typed)
	// 3.175 mm is a kerf, but 2.440 mm is more likely a sheet.
	if unit == "mm" && strings.HasSuffix(strings.TrimSpace(strings.TrimSuffix(typed, "mm")), "0") {
		mark = 0
	}
	measure, err := notation.ParseMeasure(typed, mark)
	if err != nil {
		return "", err
	}
	length, err := measure.In(notation.UnitNamed(unit))
	switch {
	case err != nil:
		return "", err
	case measure.Unit == 0 && measure.Value%(notation.One/notation.Number(cutting.Unit)) != 0:
		return "", errors.New("has more than six decimals")
	case positive && length <= 0:
		return "", errNotPositive
	case length < 0:
		return "", errNegative
	}
	return length.String(), nil
}

func readWhole(typed string, kind fieldKind) (string, error) {
	number, err := strconv.ParseInt(typed, 10, 32)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return "", errors.New("is too large")
	case err != nil:
		return "", errors.New("is not a whole number")
	case kind == countField && number < 1:
		return "", errNotPositive
	case kind == tallyField && number < 0:
		return "", errNegative
	}
	return strconv.FormatInt(number, 10), nil
}
