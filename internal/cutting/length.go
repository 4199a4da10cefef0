package cutting

import (
	"bytes"
	"errors"
	"math"
	"strconv"
	"strings"
)

// Length is an exact decimal length, in millionths of the material's unit.
// The product of two lengths can overflow: take areas in floating point.
type Length int64

// Unit is one millimetre, inch or whatever the material is measured in.
const Unit Length = 1_000_000

// Float is the length in units. It is for areas and drawings, never for
// deciding whether a part fits.
func (l Length) Float() float64 { return float64(l) / float64(Unit) }

// places is the number of decimals that a Length holds.
const places = 6

// ParseLength reads a decimal such as "716", "-0.5" or "1.2e3" exactly. It
// refuses more than six decimals rather than round them.
func ParseLength(text string) (Length, error) {
	n, err := parseScaled(text, places)
	if err != nil {
		return 0, BadInput("%q %w", text, err)
	}
	return Length(n), nil
}

// String is the shortest decimal that ParseLength reads back.
func (l Length) String() string { return string(l.appendTo(nil)) }

// MarshalJSON writes the length as a number in units.
func (l Length) MarshalJSON() ([]byte, error) { return l.appendTo(nil), nil }

// UnmarshalJSON reads a number in units.
func (l *Length) UnmarshalJSON(text []byte) error {
	if string(text) == "null" {
		return nil
	}
	n, err := parseScaled(string(text), places)
	if err != nil {
		return BadInput("%s %w", excerpt(text), err)
	}
	*l = Length(n)
	return nil
}

func (l Length) appendTo(text []byte) []byte {
	size := uint64(l)
	if l < 0 {
		text, size = append(text, '-'), -size
	}
	const unit = uint64(Unit)
	text = strconv.AppendUint(text, size/unit, 10)
	if size%unit == 0 {
		return text
	}
	// The added unit keeps the fraction's leading zeros; its 1 becomes the point.
	point := len(text)
	text = strconv.AppendUint(text, unit+size%unit, 10)
	text[point] = '.'
	return bytes.TrimRight(text, "0")
}

var (
	errNotNumber = errors.New("is not a number")
	errTooFine   = errors.New("has more than six decimals")
	errTooLarge  = errors.New("is too large")
)

// parseScaled reads a decimal and multiplies it by 10^scale, which must give a
// whole number.
func parseScaled(text string, scale int) (int64, error) {
	if at := strings.IndexAny(text, "eE"); at >= 0 {
		// Out of range, ParseInt gives the nearest exponent, which fails below.
		exponent, err := strconv.ParseInt(text[at+1:], 10, 31)
		if errors.Is(err, strconv.ErrSyntax) {
			return 0, errNotNumber
		}
		text, scale = text[:at], scale+int(exponent)
	}
	text, negative := strings.CutPrefix(text, "-")
	if !negative {
		text = strings.TrimPrefix(text, "+")
	}
	whole, fraction, _ := strings.Cut(text, ".")
	all := whole + fraction
	if all == "" || strings.ContainsFunc(all, func(r rune) bool { return r < '0' || r > '9' }) {
		return 0, errNotNumber
	}
	digits := strings.TrimRight(all, "0")
	if digits == "" {
		return 0, nil
	}
	scale += len(whole) - len(digits)
	if scale < 0 {
		return 0, errTooFine
	}
	n, err := strconv.ParseInt(digits, 10, 64)
	if err != nil {
		return 0, errTooLarge
	}
	for ; scale > 0; scale-- {
		if n > math.MaxInt64/10 {
			return 0, errTooLarge
		}
		n *= 10
	}
	if negative {
		n = -n
	}
	return n, nil
}
