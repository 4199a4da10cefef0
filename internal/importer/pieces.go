package importer

import (
	"cmp"
	"fmt"
	"strings"

	"cutplan/internal/cutting"
	"cutplan/internal/importer/grid"
	"cutplan/internal/importer/notation"
	"cutplan/internal/store"
)

// piece is what orders and stock have in common: a material and a size in its unit.
type piece struct {
	// material is nil if the row's is not known.
	material *store.MaterialRow
	length   cutting.Length
	width    *cutting.Length
}

// pieceReader resolves the material and the size of each row. It looks at the
// whole file first, since both depend on what the other rows say.
type pieceReader struct {
	catalog *catalog
	stated  statedUnits
	// thicknesses holds the variants under each name, in lower case.
	thicknesses map[string]map[variant]bool
	// hasWidth marks the variants of which some row has a width.
	hasWidth map[variant]bool
	resolved map[variant]resolution
}

// resolution is a variant's material, or why it has none.
type resolution struct {
	material *store.MaterialRow
	fault    string
}

// maxSuggestions bounds the search for near names in a file whose material
// column is really something else.
const maxSuggestions = 200

func newPieceReader(t *table, known *catalog) *pieceReader {
	p := &pieceReader{catalog: known, thicknesses: map[string]map[variant]bool{}, hasWidth: map[variant]bool{}, resolved: map[variant]resolution{}}
	for _, f := range []field{fieldLength, fieldWidth} {
		if c := t.fields[f]; c != nil && c.unit != 0 {
			p.stated.header = c.unit
		}
	}
	for _, row := range t.rows {
		r := cells{table: t, row: row, result: &Result{}}
		e := r.extent()
		v := r.variant(e)
		p.stated.add(e)
		p.hasWidth[v] = p.hasWidth[v] || v.section.Value == 0 && (e.width != nil && e.width.Value != 0 || r.bad && t.has(fieldWidth, fieldSize))
		if name := strings.ToLower(v.name); v.thickness.Value != 0 || v.section.Value != 0 {
			if p.thicknesses[name] == nil {
				p.thicknesses[name] = map[variant]bool{}
			}
			p.thicknesses[name][variant{thickness: inMillimetres(v.thickness), section: inMillimetres(v.section)}] = true
		}
	}
	return p
}

// inMillimetres makes equal measures compare equal. A bare number keeps its value.
func inMillimetres(m notation.Measure) notation.Measure {
	length, _ := m.In(notation.Millimetre)
	return notation.Measure{Value: notation.Number(length)}
}

func (r *cells) variant(e extent) variant {
	v := variant{name: cmp.Or(r.identifier(fieldMaterial), strings.TrimSpace(r.options.Material)), thickness: valueOr(e.thickness, notation.Measure{})}
	if e.width != nil && barTypes[notation.Key(r.cell(r.row, fieldMaterialType).Text)] {
		v.section = *e.width
	}
	return v
}

func (p *pieceReader) read(r *cells) piece {
	r.flag(fieldEnabled) // rows that say no are gone; this refuses what is neither
	e := r.extent()
	v := r.variant(e)
	if v.thickness.Value < 0 {
		r.reject(fieldThickness, "is negative")
		return piece{}
	}
	found, ok := p.resolved[v]
	if !ok {
		found = p.resolve(r, v)
		p.resolved[v] = found
	}
	unit := p.unitToCreate(r.table)
	if found.material != nil {
		unit = unitOf(found.material)
	} else {
		r.bad = true
		r.result.Errors = append(r.result.Errors, Remark{SourceLine: r.row.Line, Column: string(fieldMaterial), Value: v.name, Message: found.fault})
	}

	result := piece{material: found.material, length: valueOr(r.size(fieldLength, e.length, unit, p.stated), 0)}
	hasWidth := e.width != nil && e.width.Value != 0 && v.section.Value == 0
	switch {
	case found.material == nil && !hasWidth:
	case found.material != nil && found.material.Kind == string(cutting.Linear):
		if hasWidth {
			r.reject(fieldWidth, "gives a width, but material %s is linear: leave it empty, or give --map COLUMN=ignore", quote(found.material.Code))
		}
	case e.width == nil && !r.has(fieldWidth, fieldSize):
		r.reject(fieldWidth, "is missing, and material %s is cut from sheets: if a column has it, give --map COLUMN=width", quote(found.material.Code))
	default:
		result.width = r.size(fieldWidth, e.width, unit, p.stated)
	}
	if c := r.source(fieldLength); c != r.fields[fieldLength] && c != r.fields[fieldSize] {
		r.result.warn(r.row.Line, "there is no raw size, so %s is cut", quote(c.name()))
	}
	return result
}

func (p *pieceReader) unitToCreate(t *table) notation.Unit {
	return cmp.Or(notation.UnitNamed(t.options.Unit), p.stated.forNewMaterial())
}

func (p *pieceReader) resolve(r *cells, v variant) resolution {
	if v.name == "" {
		return resolution{fault: "the row names no material: give --material"}
	}
	alone := len(p.thicknesses[strings.ToLower(v.name)]) <= 1
	if m := p.catalog.find(v, alone); m != nil {
		if thickness, _ := v.thickness.In(unitOf(m)); m.Thickness == nil && thickness > 0 && !strings.Contains(m.Code, thickness.String()) {
			r.result.warn(r.row.Line, "material %s has no thickness on record, and is taken to be the one at %v %s", quote(m.Code), thickness, m.Unit)
		}
		return resolution{material: m}
	}
	unit := p.unitToCreate(r.table)
	code := p.catalog.codeFor(v, alone, unit)
	what := "material " + quote(v.name)
	thickness, err := convert(v.thickness, unit, 0)
	if v.thickness.Value != 0 {
		what += fmt.Sprintf(" at thickness %v %v", thickness, unit)
	}
	switch {
	case !r.options.CreateMaterials && len(p.resolved) >= maxSuggestions:
		return resolution{fault: what + " is not known"}
	case !r.options.CreateMaterials:
		return resolution{fault: what + " " + p.catalog.unknown(code)}
	case err != nil:
		return resolution{fault: "the thickness " + err.Error()}
	case tooLong(code):
		return resolution{fault: fmt.Sprintf("%s has a name of more than %d characters", what, maxName)}
	case p.catalog.named(code) != nil:
		return resolution{fault: fmt.Sprintf("%s cannot be created: %s exists with another thickness or unit", what, quote(code))}
	}
	m := defaultMaterial(code, unit)
	if thickness > 0 {
		m.Thickness = &thickness
	}
	if !p.hasWidth[v] {
		m.Kind = string(cutting.Linear)
		r.result.warn(r.row.Line, "material %s is taken to be bars, since its parts are cut to length only", quote(code))
	}
	r.result.created = append(r.result.created, m)
	r.result.NewMaterials = append(r.result.NewMaterials, code)
	return resolution{material: p.catalog.add(m)}
}

// eachRow calls read on every row, and keeps what it returns for those without an error.
func eachRow[Row store.Row](t *table, result *Result, read func(*cells) Row) []Row {
	rows := make([]Row, 0, len(t.rows))
	r := &cells{table: t, result: result, days: map[string]string{}}
	for _, r.row = range t.rows {
		r.bad = false
		if row := read(r); !r.bad {
			rows = append(rows, row)
		}
	}
	return rows
}

// materialNames lists the materials that the rows name, as they first spell them.
func (t *table) materialNames() []string {
	var names []string
	seen := map[string]bool{"": true}
	for _, row := range t.rows {
		if cell := t.cell(row, fieldMaterial); cell.Type != grid.Broken && !seen[strings.ToLower(cell.Text)] {
			seen[strings.ToLower(cell.Text)] = true
			names = append(names, strings.Join(strings.Fields(cell.Text), " "))
		}
	}
	return names
}
