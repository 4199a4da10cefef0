package importer

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"cutplan/internal/cutting"
	"cutplan/internal/importer/notation"
	"cutplan/internal/store"
)

// catalog is the materials that rows can name.
type catalog struct {
	list []*store.MaterialRow
	// byKey groups them by the letters and digits of their codes.
	byKey map[string][]*store.MaterialRow
}

func newCatalog(known []store.MaterialRow) *catalog {
	c := &catalog{byKey: map[string][]*store.MaterialRow{}}
	for _, m := range known {
		c.add(m)
	}
	return c
}

func (c *catalog) add(m store.MaterialRow) *store.MaterialRow {
	key := notation.Key(m.Code)
	c.list, c.byKey[key] = append(c.list, &m), append(c.byKey[key], &m)
	return &m
}

// named finds a material by its code, in any case if only one matches so.
func (c *catalog) named(name string) *store.MaterialRow {
	var alike []*store.MaterialRow
	for _, m := range c.byKey[notation.Key(name)] {
		if m.Code == name {
			return m
		}
		if strings.EqualFold(strings.Join(strings.Fields(m.Code), " "), name) {
			alike = append(alike, m)
		}
	}
	if len(alike) != 1 {
		return nil
	}
	return alike[0]
}

func unitOf(m *store.MaterialRow) notation.Unit { return notation.UnitNamed(m.Unit) }

// variant is a material as a row names it.
type variant struct {
	name string
	// thickness is zero if none is given. section is the width of a bar.
	thickness, section notation.Measure
}

// fits says whether a material has the variant's thickness, to a hundredth of a millimetre.
func (v variant) fits(m *store.MaterialRow) bool {
	if v.thickness.Value == 0 || m.Thickness == nil {
		return true
	}
	given, _ := v.thickness.In(unitOf(m))
	apart := max(given-*m.Thickness, *m.Thickness-given)
	return apart.Float()*float64(unitOf(m)) < 0.01*float64(notation.Millimetre)
}

// qualified is the code that sets a variant apart from others of its name, as
// in "Birch 18mm" or "Pine 70x45mm", with and without the unit.
func (v variant) qualified(unit notation.Unit) (code, bare string) {
	var sizes []string
	for _, m := range []notation.Measure{v.section, v.thickness} {
		if m.Value != 0 {
			length, _ := m.In(unit)
			sizes = append(sizes, length.String())
		}
	}
	if sizes == nil {
		return v.name, v.name
	}
	bare = v.name + " " + strings.Join(sizes, "x")
	return bare + unit.String(), bare
}

// find returns a variant's material, or nil. alone says that the file has no
// other variant of that name.
func (c *catalog) find(v variant, alone bool) *store.MaterialRow {
	plain := c.named(v.name)
	if v.thickness.Value == 0 && v.section.Value == 0 || plain != nil && plain.Thickness != nil && v.section.Value == 0 && v.fits(plain) {
		return plain
	}
	for _, unit := range []notation.Unit{notation.Millimetre, notation.Inch, notation.Centimetre, notation.Metre} {
		code, bare := v.qualified(unit)
		for _, m := range slices.Concat(c.byKey[notation.Key(code)], c.byKey[notation.Key(bare)]) {
			// Keys have no decimal point, so 1.8 must not pass for 18.
			if unitOf(m) == unit && v.fits(m) && (m.Thickness != nil || strings.Count(m.Code, ".") == strings.Count(code, ".")) {
				return m
			}
		}
	}
	if plain != nil && plain.Thickness == nil && alone {
		return plain
	}
	return nil
}

// codeFor is the code under which a variant that was not found would be created.
func (c *catalog) codeFor(v variant, alone bool, unit notation.Unit) string {
	if alone && v.section.Value == 0 && c.named(v.name) == nil {
		return v.name
	}
	code, _ := v.qualified(unit)
	return code
}

// unknown says that a material is not known, and which come nearest.
func (c *catalog) unknown(code string) string {
	const advice = "import it, or give --create-materials"
	if len(c.list) == 0 {
		return "is not known, and there are no materials yet: " + advice
	}
	key := []rune(notation.Key(code))
	distances := make(map[*store.MaterialRow]int, len(c.list))
	for _, m := range c.list {
		distances[m] = editDistance(key, []rune(notation.Key(m.Code)))
	}
	nearest := slices.SortedFunc(slices.Values(c.list), func(a, b *store.MaterialRow) int {
		return cmp.Or(distances[a]-distances[b], strings.Compare(a.Code, b.Code))
	})
	var names []string
	for _, m := range nearest[:min(3, len(nearest))] {
		name := quote(m.Code)
		if m.Thickness != nil {
			name += fmt.Sprintf(" at %v %s", *m.Thickness, m.Unit)
		}
		names = append(names, name)
	}
	return fmt.Sprintf("is not known (nearest: %s): correct it, %s", strings.Join(names, ", "), advice)
}

// editDistance is Levenshtein's.
func editDistance(a, b []rune) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j := range b {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}

// defaultMaterial is a material with the defaults of its table.
func defaultMaterial(code string, unit notation.Unit) store.MaterialRow {
	rules := cutting.DefaultRules()
	return store.MaterialRow{
		Code: code, Kind: string(cutting.Sheet), Unit: unit.String(), Objective: string(cutting.RelativeWaste),
		Stages: int64(rules.Stages), FirstCut: string(rules.FirstCut), TrimCut: rules.TrimCut,
		BookHeight: int64(rules.BookHeight), TimeLimit: "60s",
	}
}

func tooLong(name string) bool { return utf8.RuneCountInString(name) > maxName }
