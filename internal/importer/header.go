package importer

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"cutplan/internal/importer/grid"
	"cutplan/internal/importer/notation"
)

// column is one column of a table, and what is known of how it is written.
type column struct {
	meaning
	index  int
	header string
	// unit is the one that the header states.
	unit notation.Unit
	// percent is true if the header says that the numbers are percentages.
	percent bool
	mark    notation.Mark
	// fallback is read where this column is empty: the finished size for a raw one.
	fallback *column
}

// name is what messages call the column.
func (c *column) name() string {
	if c.header == "" {
		return "column " + strconv.Itoa(c.index+1)
	}
	return c.header
}

// headerReader tells what headers mean, by the vocabulary and by --map.
type headerReader struct {
	kind     Kind
	mappings []mapping
}

// mapping is one --map: a column, by header or by number from 1, and its field.
type mapping struct {
	column string
	field  field
}

func newHeaderReader(kind Kind, pairs []string) (headerReader, error) {
	h := headerReader{kind: kind}
	fields := Fields(kind)
	for _, pair := range pairs {
		at := strings.LastIndex(pair, "=")
		from, to := strings.TrimSpace(pair[:max(at, 0)]), strings.TrimSpace(pair[at+1:])
		if !slices.Contains(fields, to) && slices.Contains(fields, from) {
			from, to = to, from
		}
		if to = strings.ToLower(to); from == "" || !slices.Contains(fields, to) {
			return h, fmt.Errorf("--map %q is not COLUMN=FIELD, with one of these fields: %s", pair, strings.Join(fields, ", "))
		}
		h.mappings = append(h.mappings, mapping{from, field(to)})
	}
	return h, nil
}

func (m mapping) names(c *column) bool {
	if m.column == c.header {
		return true
	}
	if number, err := strconv.Atoi(m.column); err == nil {
		return number == c.index+1
	}
	key := notation.Key(m.column)
	return key != "" && (key == notation.Key(c.header) || key == notation.Key(brackets.ReplaceAllString(c.header, "")))
}

var (
	brackets    = regexp.MustCompile(`\([^)]*\)|\[[^\]]*\]|\{[^}]*\}`)
	unitAtEnd   = regexp.MustCompile(`(?:[ _(\[,/-]+(?:in |en |em )?([a-z]+\.?|"|')|(mm|cm|"))[)\]]?[ :*]*$`)
	foreignUnit = regexp.MustCompile(`\b(?:m\^?[23]|sqm|sq ?ft|kg|lbs?|yd|yards?|dm|km|px)\b`)
)

// longestHeader spares the prose in titles and cells a search of the vocabulary.
const longestHeader = 120

// read returns the column under a header. Its field is empty if the header is not known.
func (h headerReader) read(index int, header string) *column {
	words := strings.FieldsFunc(header, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) })
	c := &column{index: index, header: strings.Join(words, " ")}
	if len(c.header) > longestHeader {
		return c
	}
	text := notation.Plain(c.header)
	c.percent = strings.Contains(text, "%") || strings.Contains(text, "pct") || strings.Contains(text, "percent")
	if found := unitAtEnd.FindStringSubmatch(text); found != nil && found[0] != text {
		if c.unit = notation.UnitNamed(found[1] + found[2]); c.unit != 0 {
			text = strings.TrimSuffix(text, found[0])
		}
	}
	for _, inside := range brackets.FindAllString(text, -1) {
		if unit := notation.UnitNamed(inside[1 : len(inside)-1]); unit != 0 {
			c.unit, text = unit, strings.Replace(text, inside, "", 1)
		}
	}

	if c.meaning = h.lookUp(text); c.field == "" && !foreignUnit.MatchString(text) {
		c.meaning = h.lookUp(brackets.ReplaceAllString(text, ""))
		c.tier++
	}
	for _, m := range h.mappings {
		if m.names(c) {
			c.meaning, c.percent = meaning{field: m.field, tier: mappedTier}, true
		}
	}
	return c
}

var signs = strings.NewReplacer("+/-", "", "±", "", "+", "plus", "- %", "minus", "-%", "minus")

func (h headerReader) lookUp(text string) meaning {
	names := vocabularies[h.kind]
	key := notation.Key(text)
	if strings.HasPrefix(key, "tol") || key == "" && strings.ContainsAny(text, "%±/") && strings.ContainsAny(text, "+-±") {
		// The sign is all that tells "Tol +" from "Tol -".
		switch signed := notation.Key(signs.Replace(text + "%")); {
		case strings.HasSuffix(signed, "plus"):
			return names["overpct"]
		case strings.HasSuffix(signed, "minus"):
			return names["underpct"]
		case key == "":
			return names["tolerance"]
		}
	}
	if strings.HasSuffix(text, "#") {
		key += "no"
	}
	if m, ok := names[key]; ok {
		return m
	}
	if m := qualifiedSize(names, key, 2); m.field != "" {
		return m
	}
	// "Cantidad de piezas" is "cantidad", but "Order item" is not the order.
	if m := names[h.withoutFiller(text)]; m.tier == 0 && m.field != "" && m.field != fieldOrderNo && m.field != fieldLine && m.field != fieldType {
		m.tier++
		return m
	}
	if h.kind == Orders && slices.ContainsFunc(remarkStarts, func(start string) bool { return strings.HasPrefix(key, start) }) {
		return meaning{field: fieldNotes, tier: tierStep}
	}
	return meaning{}
}

// withoutFiller is the key of a header, less the words that add nothing to it.
func (h headerReader) withoutFiller(text string) (key string) {
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		if fillerWords[word] || h.kind == Stock && stockFillerWords[word] {
			continue
		}
		for _, start := range fillerStarts {
			word = strings.TrimPrefix(word, start)
		}
		key += word
	}
	return key
}

// qualifiedSize looks up a name such as "length raw" or "Zuschnittlänge", with
// up to so many qualifying words.
func qualifiedSize(names map[string]meaning, key string, words int) meaning {
	if m := names[key]; m.field.isSize() {
		return m
	} else if words == 0 {
		return meaning{}
	}
	for i, list := range [][]string{rawWords, neutralWords, finishedWords} {
		for _, word := range list {
			rest, found := strings.CutPrefix(key, word)
			if !found {
				rest, found = strings.CutSuffix(key, word)
			}
			if !found {
				continue
			}
			if m := qualifiedSize(names, rest, words-1); m.field != "" {
				m.tier += rawTier + i
				return m
			}
		}
	}
	return meaning{}
}

// score rates a row as a header: the number of different fields that it names.
// A mapping by number fits any row, so it does not count.
func (h headerReader) score(row grid.Row) int {
	var columns []*column
	for _, cell := range row.Cells {
		if cell.Text != "" && cell.Type == grid.Text {
			columns = append(columns, h.read(-2, cell.Text))
		}
	}
	return countFields(columns)
}

func countFields(columns []*column) int {
	fields := map[field]bool{}
	for _, c := range columns {
		if c.field != "" {
			fields[c.field] = true
		}
	}
	return len(fields)
}

// columns reads the header in a row. The row above may group its columns, as
// "Finished" does over "Length" and "Width", or hold the headers that it lacks.
func (h headerReader) columns(above, row grid.Row) []*column {
	columns := make([]*column, len(row.Cells))
	for i := len(columns); i < len(above.Cells) && h.read(i, above.Cells[i].Text).field != ""; i++ {
		columns = append(columns, nil)
	}
	group := ""
	for i := range columns {
		cell := row.At(i)
		if text := above.At(i).Text; text != "" {
			group = text
		}
		columns[i] = h.read(i, cell.Text)
		own, joined := columns[i], h.read(i, group+" "+cell.Text)
		switch {
		case own.tier == mappedTier || group == "" || joined.field == "" || joined.field == fieldNotes:
		case own.field == "" && above.At(i).Text != "", own.field.isSize() && joined.field == own.field:
			columns[i] = joined
		}
		if over := h.read(i, group); columns[i].field.isSize() && columns[i].unit == 0 && over.field == fieldSize {
			columns[i].unit = over.unit
		}
	}
	return columns
}
