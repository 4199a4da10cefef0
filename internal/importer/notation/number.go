// Package notation reads values as people write them: numbers in either
// decimal convention, lengths with units and fractions, tolerances, dates, and
// yes and no. It reports what can be read two ways, and never picks one.
//
// Its errors complete a sentence that starts with the value: "is not a number".
package notation

import (
	"errors"
	"math"
	"math/bits"
	"strconv"
	"strings"
)

// Number is an exact decimal in billionths, fine enough for 1/512.
type Number int64

// One is the Number 1.
const One Number = 1_000_000_000

// Float is the nearest float64.
func (n Number) Float() float64 { return float64(n) / float64(One) }

// Mark is a decimal mark, or a set of them.
type Mark uint8

// The decimal marks. The zero Mark is an unknown one.
const (
	Point Mark = 1 << iota
	Comma
)

var (
	// ErrTwoReadings is the error for a number such as 1,200 under an unknown Mark.
	ErrTwoReadings = errors.New("can be read two ways: give --decimal point if one and a half is 1.5, or --decimal comma if it is 1,5")

	errNotNumber = errors.New("is not a number")
	errTooLarge  = errors.New("is too large")
)

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

func allDigits(text string) bool {
	for i := range len(text) {
		if !isDigit(text[i]) {
			return false
		}
	}
	return text != ""
}

// markOf tells the decimal mark from a run of digits and separators alone.
// twoWays is true for 1,200 and 1.200, but not for 0,200, 1,20 or 1200,000.
func markOf(digits string) (mark Mark, twoWays bool) {
	last := strings.LastIndexAny(digits, ".,")
	if last < 0 {
		return 0, false
	}
	mark, other := Point, Comma
	if digits[last] == ',' {
		mark, other = Comma, Point
	}
	whole := digits[:last]
	if strings.IndexByte(whole, digits[last]) >= 0 {
		return other, false
	}
	if len(digits)-last == 4 && len(whole) <= 3 && allDigits(whole) && whole[0] != '0' {
		return 0, true
	}
	return mark, false
}

// MarksShown returns the decimal marks that the numbers in a text prove to be
// in use, and those of its numbers that can be read two ways.
func MarksShown(text string) (shown Mark, open []string) {
	if !strings.ContainsAny(text, ".,") {
		return 0, nil
	}
	for run := range strings.FieldsFuncSeq(Plain(text), func(r rune) bool { return (r < '0' || r > '9') && r != '.' && r != ',' }) {
		run = strings.TrimRight(run, ".,")
		if mark, twoWays := markOf(run); twoWays {
			open = append(open, run)
		} else if _, err := unsigned(run, mark); err == nil {
			shown |= mark
		}
	}
	return shown, open
}

// ParseNumber reads a number with or without thousands separators. mark
// settles only what the text itself leaves open.
func ParseNumber(text string, mark Mark) (Number, error) {
	text, sign := cutSign(Plain(text))
	n, err := unsigned(text, mark)
	return sign * n, err
}

func cutSign(text string) (string, Number) {
	if rest, negative := strings.CutPrefix(text, "-"); negative {
		return strings.TrimSpace(rest), -1
	}
	return strings.TrimSpace(strings.TrimPrefix(text, "+")), 1
}

func unsigned(text string, mark Mark) (Number, error) {
	if strings.ContainsAny(text, "eE") {
		return scientific(text)
	}
	shown, twoWays := markOf(text)
	if twoWays && mark != Point && mark != Comma {
		if !allDigits(text[len(text)-3:]) {
			return 0, errNotNumber
		}
		return 0, ErrTwoReadings
	} else if !twoWays {
		mark = shown
	}
	separator := "."
	if mark == Comma {
		separator = ","
	}
	whole, fraction, _ := strings.Cut(text, separator)
	whole, ok := ungroup(whole)
	if !ok || whole+fraction == "" || fraction != "" && !allDigits(fraction) {
		return 0, errNotNumber
	}
	var n Number
	for i := range len(whole) {
		if n = n*10 + Number(whole[i]-'0'); n >= math.MaxInt64/One {
			return 0, errTooLarge
		}
	}
	n *= One
	for i, place := 0, One/10; i < len(fraction) && place > 0; i, place = i+1, place/10 {
		n += Number(fraction[i]-'0') * place
	}
	return n, nil
}

// ungroup removes thousands separators, which must part groups of three digits.
func ungroup(whole string) (string, bool) {
	first := strings.IndexAny(whole, ".,' ")
	if first < 0 {
		return whole, whole == "" || allDigits(whole)
	}
	groups := strings.Split(whole, whole[first:first+1])
	for i, group := range groups {
		if !allDigits(group) || len(group) > 3 || i > 0 && len(group) < 3 || i == 0 && group[0] == '0' {
			return "", false
		}
	}
	return strings.Join(groups, ""), true
}

func scientific(text string) (Number, error) {
	if strings.Trim(text, "0123456789.,eE+-") != "" || !isDigit(text[0]) {
		return 0, errNotNumber
	}
	value, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	if err != nil || value < 0 {
		return 0, errNotNumber
	}
	return unsigned(strconv.FormatFloat(value, 'f', 9, 64), Point)
}

// scale returns n × times / over, rounded to the nearest. n is not negative.
func scale(n Number, times, over uint64) (Number, error) {
	high, low := bits.Mul64(uint64(n), times)
	low, carry := bits.Add64(low, over/2, 0)
	if high += carry; high >= over {
		return 0, errTooLarge
	}
	quotient, _ := bits.Div64(high, low, over)
	if quotient > math.MaxInt64/2 {
		return 0, errTooLarge
	}
	return Number(quotient), nil
}

var pieceWords = Words("x pc pcs pce pces piece pieces ea each un und unid unidade unidades unidad unit units u ud uds " +
	"pz pza pzs pzas pieza piezas peca pecas st stk stck stuck off sheet sheets bar bars chapa chapas")

// IsPieceWord says whether a text is a unit of count, such as "pcs".
func IsPieceWord(text string) bool { return pieceWords[Key(text)] }

// ParseCount reads a whole number, with or without a word such as "pcs".
func ParseCount(text string, mark Mark) (int64, error) {
	text = strings.TrimPrefix(Plain(text), "x")
	if end := strings.LastIndexAny(text, "0123456789") + 1; end < len(text) && IsPieceWord(text[end:]) {
		text = text[:end]
	}
	n, err := ParseNumber(text, mark)
	if err == nil && n%One != 0 {
		err = errors.New("is not a whole number")
	}
	return int64(n / One), err
}

// ParseMoney reads an amount, with or without its currency.
func ParseMoney(text string, mark Mark) (Number, error) {
	text = Plain(text)
	for _, currency := range []string{"us$", "r$", "$", "€", "£", "¥", "eur", "usd", "gbp", "brl", "chf", "mxn", "cad", "aud"} {
		text = strings.TrimSpace(strings.TrimSuffix(strings.TrimPrefix(text, currency), currency))
	}
	return ParseNumber(text, mark)
}
