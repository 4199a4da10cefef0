package notation

import (
	"errors"
	"regexp"
	"strings"
)

var (
	bothWays = strings.NewReplacer("+/-", "±", "-/+", "±", "+ / -", "±", "+-", "±")
	twoSides = regexp.MustCompile(`^([+-]?) *([\d.,]+) *%? *(?:/|;|,|to|\.\.\.|a|bis| |\b) *([+-]?) *([\d.,]+) *%?$`)

	errNotTolerance = errors.New("is not a tolerance on the quantity, such as ±5% or +10/-0%")
)

// ParsePercent reads a number with or without a percent sign.
func ParsePercent(text string, mark Mark) (Number, error) {
	return ParseNumber(strings.TrimSuffix(Plain(text), "%"), mark)
}

// ParseTolerance reads ±5%, 5, +10%, -2% or +10/-0% as the percentages that a
// delivery may be under and over.
func ParseTolerance(text string, mark Mark) (under, over Number, err error) {
	text = bothWays.Replace(Plain(text))
	if text == "exact" {
		return 0, 0, nil
	}
	n, err := ParsePercent(strings.TrimPrefix(text, "±"), mark)
	switch {
	case errors.Is(err, ErrTwoReadings):
		return 0, 0, err
	case err != nil:
		return twoSided(text, mark)
	case text[0] == '+':
		return 0, n, nil
	case text[0] == '-':
		return -n, 0, nil
	case n < 0:
		return 0, 0, errNotTolerance
	}
	return n, n, nil
}

func twoSided(text string, mark Mark) (under, over Number, err error) {
	parts := twoSides.FindStringSubmatch(text)
	if parts == nil {
		return 0, 0, errNotTolerance
	}
	first, errFirst := unsigned(strings.TrimSuffix(parts[2], ","), mark)
	second, errSecond := unsigned(parts[4], mark)
	if errFirst != nil || errSecond != nil {
		return 0, 0, errNotTolerance
	}
	// Only a zero may go without its sign: 5-10% could be a range.
	switch signs := parts[1] + "|" + parts[3]; {
	case signs == "-|+", signs == "|+" && first == 0, signs == "-|" && second == 0, first == 0 && second == 0:
		return first, second, nil
	case signs == "+|-", signs == "+|" && second == 0, signs == "|-" && first == 0 && strings.Contains(text, "/"):
		return second, first, nil
	}
	return 0, 0, errNotTolerance
}
