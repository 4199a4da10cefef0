package importer

import (
	"errors"
	"fmt"

	"cutplan/internal/cutting"
	"cutplan/internal/importer/notation"
)

func convert(m notation.Measure, to notation.Unit, least cutting.Length) (cutting.Length, error) {
	length, err := m.In(to)
	switch {
	case err != nil || length > maxLength:
		return 0, fmt.Errorf("is more than the limit of %v %v", maxLength, to)
	case length < least && least > 0:
		return 0, errors.New("must be more than zero")
	case length < least:
		return 0, errors.New("is negative")
	}
	return length, nil
}

// rowUnit is the unit that a row's own unit column gives, or zero.
func (r *cells) rowUnit() notation.Unit {
	return valueOr(parse(r, fieldUnit, func(v value) (notation.Unit, error) {
		if unit := notation.UnitNamed(v.Text); unit != 0 {
			return unit, nil
		}
		return 0, errors.New("is not mm, cm, m, in or ft")
	}), 0)
}

// withUnit gives a bare number the unit of its header, else of its row, else of
// the file. It may stay bare, and is then in its material's unit.
func (r *cells) withUnit(m notation.Measure, c *column) notation.Measure {
	if m.Unit == 0 {
		m.Unit = c.unit
	}
	if m.Unit == 0 {
		m.Unit = r.rowUnit()
	}
	if m.Unit == 0 {
		m.Unit = r.unit
	}
	return m
}

func (r *cells) measure(f field) *notation.Measure {
	return parse(r, f, func(v value) (notation.Measure, error) {
		m, err := notation.ParseMeasure(v.Text, v.mark())
		return r.withUnit(m, v.column), err
	})
}

// length converts what was read from a field. least is 1 for a size, and 0 for a trim or a kerf.
func (r *cells) length(f field, m *notation.Measure, to notation.Unit, least cutting.Length) *cutting.Length {
	if m == nil {
		return nil
	}
	if m.Unit == 0 && m.Fraction && !to.Imperial() {
		r.reject(f, "looks like inches, but the material is in %v: give --unit in, or --unit %v", to, to)
		return nil
	}
	length, err := convert(*m, to, least)
	if err != nil {
		r.reject(f, "%v", err)
		return nil
	}
	return &length
}

// extent is a row's size as written. Any part of it may be missing.
type extent struct {
	length, width, thickness *notation.Measure
}

func (r *cells) extent() extent {
	e := extent{r.measure(fieldLength), r.measure(fieldWidth), r.measure(fieldThickness)}
	sizes := valueOr(parse(r, fieldSize, func(v value) ([]notation.Measure, error) {
		sizes, err := notation.ParseSize(v.Text, v.mark())
		for i := range sizes {
			sizes[i] = r.withUnit(sizes[i], v.column)
		}
		return sizes, err
	}), nil)
	// Lumber is written thickness first, as in 18 x 560 x 720.
	if len(sizes) == 3 && sizes[0].Unit == sizes[2].Unit && sizes[0].Value < min(sizes[1].Value, sizes[2].Value) {
		sizes[0], sizes[2] = sizes[2], sizes[0]
	}
	for i, into := range []**notation.Measure{&e.length, &e.width, &e.thickness}[:len(sizes)] {
		if *into == nil {
			*into = &sizes[i]
		}
	}
	if e.thickness != nil && e.thickness.Value == 0 {
		e.thickness = nil
	}
	return e
}

// statedUnits is what the sizes of a whole file show of their unit.
type statedUnits struct {
	imperial, metric, fractions bool
	// header is a unit that the header of the length or the width states.
	header notation.Unit
}

func (s *statedUnits) add(e extent) {
	for _, m := range []*notation.Measure{e.length, e.width} {
		if m != nil {
			s.imperial = s.imperial || m.Unit.Imperial()
			s.metric = s.metric || m.Unit != 0 && !m.Unit.Imperial()
			s.fractions = s.fractions || m.Fraction
		}
	}
}

// forNewMaterial is the unit to create materials in, where --unit gives none.
func (s statedUnits) forNewMaterial() notation.Unit {
	if (s.imperial || s.fractions) && !s.metric {
		return notation.Inch
	}
	return notation.Millimetre
}

// size converts a length or a width. A bare number is refused where the sizes
// around it suggest another unit than its material's.
func (r *cells) size(f field, m *notation.Measure, to notation.Unit, stated statedUnits) *cutting.Length {
	if m == nil {
		r.rejectEmpty(f)
		return nil
	}
	otherSystem := stated.imperial && !to.Imperial() || stated.metric && to.Imperial()
	if m.Unit == 0 && (otherSystem || stated.header != 0 && stated.header != to) {
		r.reject(f, "has no unit, and other sizes in the file are not in the material's %v: give --unit", to)
		return nil
	}
	return r.length(f, m, to, 1)
}
