package notation

import (
	"errors"
	"regexp"
	"strconv"
	"strings"

	"cutplan/internal/cutting"
)

// Unit is a unit of length, as its size in tenths of a millimetre. The zero
// Unit is one that was not stated.
type Unit uint64

// The units that are read.
const (
	Millimetre Unit = 10
	Centimetre Unit = 100
	Metre      Unit = 10_000
	Inch       Unit = 254
	Foot       Unit = 12 * Inch
)

var unitNames = func() map[string]Unit {
	names := map[string]Unit{}
	for unit, list := range map[Unit]string{
		Millimetre: "mm millimetre millimetres millimeter millimeters milimetro milimetros",
		Centimetre: "cm centimetre centimetres centimeter centimeters zentimeter centimetro centimetros",
		Metre:      "m metre metres meter meters metro metros",
		Inch:       `in " '' inch inches pol polegada polegadas pulg pulgada pulgadas po pouce pouces zoll`,
		Foot:       "ft ' foot feet pes pie pies pied pieds fuss",
	} {
		for _, name := range strings.Fields(list) {
			names[name] = unit
		}
	}
	return names
}()

// UnitNamed returns the unit of this name or symbol, or zero.
func UnitNamed(name string) Unit { return unitNames[strings.TrimSuffix(Plain(name), ".")] }

// Imperial is true of inches and feet.
func (u Unit) Imperial() bool { return u == Inch || u == Foot }

func (u Unit) String() string {
	return map[Unit]string{Millimetre: "mm", Centimetre: "cm", Metre: "m", Inch: "in", Foot: "ft"}[u]
}

// Measure is a length as it was written.
type Measure struct {
	Value Number
	Unit  Unit
	// Fraction is true if it was written like 11 15/16, which suggests inches.
	Fraction bool
}

// In converts a measure to the nearest millionth of a unit. A measure with no
// unit is taken to be in that unit.
func (m Measure) In(unit Unit) (cutting.Length, error) {
	from := m.Unit
	if from == 0 {
		from = unit
	}
	length, err := scale(max(m.Value, -m.Value), uint64(from), uint64(unit)*uint64(One)/uint64(cutting.Unit))
	if m.Value < 0 {
		length = -length
	}
	return cutting.Length(length), err
}

var (
	feetAndInches = regexp.MustCompile(`^(\d+) *(?:'|ft\.?|feet|foot)[ -]*(\d[^']*(?:'')?)$`)
	swissNumber   = regexp.MustCompile(`^\d{1,3}(?:'\d{3})+`)
	fraction      = regexp.MustCompile(`^(?:(\d+)(?: *[-+] *| +))?(\d{1,4}) */ *(\d{1,4})$`)
)

// ParseMeasure reads a length such as 720, 1,8 m, ~ 574.3 mm, 11-15/16" or 6' 2".
func ParseMeasure(text string, mark Mark) (Measure, error) {
	text, sign := cutSign(strings.TrimLeft(Plain(text), "~≈ "))
	m, err := unsignedMeasure(text, mark)
	m.Value *= sign
	return m, err
}

func unsignedMeasure(text string, mark Mark) (Measure, error) {
	if !strings.ContainsAny(text, "'f") || swissNumber.MatchString(text) {
		return simpleMeasure(text, mark)
	}
	parts := feetAndInches.FindStringSubmatch(text)
	if parts == nil {
		return simpleMeasure(text, mark)
	}
	feet, err := unsigned(parts[1], mark)
	if err != nil {
		return Measure{}, err
	}
	inches, err := simpleMeasure(parts[2], mark)
	if err != nil {
		return Measure{}, err
	}
	if inches.Unit != 0 && inches.Unit != Inch || inches.Value >= 12*One {
		return Measure{}, errors.New("is not a length in feet and inches")
	}
	feet, err = scale(feet, 12, 1)
	return Measure{Value: feet + inches.Value, Unit: Inch}, err
}

func simpleMeasure(text string, mark Mark) (m Measure, err error) {
	end := strings.LastIndexAny(text, "0123456789") + 1
	if end == 0 {
		return Measure{}, errNotNumber
	}
	if name := strings.TrimPrefix(text[end:], "."); name != "" {
		if m.Unit = UnitNamed(name); m.Unit == 0 {
			return Measure{}, errors.New("is not a number, or has a unit other than mm, cm, m, in or ft")
		}
	}
	text = text[:end]
	if !strings.Contains(text, "/") {
		m.Value, err = unsigned(text, mark)
		return m, err
	}
	parts := fraction.FindStringSubmatch(text)
	if parts == nil {
		return Measure{}, errNotNumber
	}
	above, _ := strconv.ParseInt(parts[2], 10, 64)
	below, _ := strconv.ParseInt(parts[3], 10, 64)
	// Lumber comes in quarters up to 16/4. Any other improper fraction is a
	// lost space (291/2) or two sizes (720/560).
	if quarters := below == 4 && above <= 16 && above != 11 && above != 13 && parts[1] == ""; above >= below && !quarters || below > 128 {
		return Measure{}, errors.New("is not a proper fraction such as 29 1/2")
	}
	whole, err := unsigned("0"+parts[1], mark)
	if whole > One*One {
		err = errTooLarge
	}
	return Measure{Value: whole + Number(above)*One/Number(below), Unit: m.Unit, Fraction: true}, err
}

var sizeSeparator = strings.NewReplacer("*", "x", " by ", "x", " por ", "x", " par ", "x")

// ParseSize reads one to three lengths in one cell, such as 400 x 300 mm. A
// unit at the end holds for every length that has none.
func ParseSize(text string, mark Mark) ([]Measure, error) {
	parts := strings.SplitN(sizeSeparator.Replace(Plain(text)), "x", 3)
	sizes := make([]Measure, len(parts))
	for i := len(parts) - 1; i >= 0; i-- {
		var err error
		if sizes[i], err = ParseMeasure(parts[i], mark); errors.Is(err, ErrTwoReadings) {
			return nil, err
		} else if err != nil {
			return nil, errors.New("is not a size such as 400 x 300")
		}
		if sizes[i].Unit == 0 {
			sizes[i].Unit = sizes[len(sizes)-1].Unit
		}
	}
	return sizes, nil
}
