package importer

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"cutplan/internal/importer/grid"
	"cutplan/internal/importer/notation"
)

// table is the part of a file that holds the data, with its columns understood.
type table struct {
	kind    Kind
	name    string
	options Options
	sheet   grid.Sheet
	header  grid.Row
	rows    []grid.Row
	columns []*column
	// fields has the column chosen for each field but the notes, which take many.
	fields map[field]*column
	notes  []*column
	// unit is that of bare numbers, by a title such as "All sizes in cm" or by --unit.
	unit  notation.Unit
	dates notation.DateOrder
	// misshapen are the errors of rows whose cells cannot be matched to the columns.
	misshapen []Remark
	// findings are those that do not depend on the plant's data.
	findings
}

// openTable reads a file up to the point where the known materials are needed.
// What is wrong with the file is in the table's errors.
func openTable(kind Kind, name string, r io.Reader, options Options) *table {
	t := &table{kind: kind, name: name, options: options, fields: map[field]*column{}, unit: notation.UnitNamed(options.Unit)}
	if err := t.load(r); err != nil {
		remark := Remark{Message: err.Error()}
		if at, ok := errors.AsType[*grid.LineError](err); ok {
			remark = Remark{SourceLine: at.Line, Message: at.Message}
		}
		t.Errors = append(t.Errors, remark)
		return t
	}
	if t.chooseColumns(); len(t.Errors) == 0 {
		t.findConventions()
	}
	return t
}

func (t *table) load(r io.Reader) error {
	if err := t.options.check(); err != nil {
		return err
	}
	headers, err := newHeaderReader(t.kind, t.options.Map)
	if err != nil {
		return err
	}
	sheets, err := grid.Read(r, grid.Options{Encoding: t.options.Encoding, Sheet: t.options.Sheet, HeaderScore: headers.score})
	if err != nil {
		return err
	}
	found, err := chooseSheet(sheets, headers)
	if err != nil {
		return err
	}
	t.sheet, t.columns, t.rows = found.sheet, found.columns, found.sheet.Rows[found.header+1:]
	if found.header >= 0 {
		t.header = t.sheet.Rows[found.header]
		t.readTitles(t.sheet.Rows[:found.header])
		t.readUnitsRow()
	}
	for _, m := range headers.mappings {
		if !slices.ContainsFunc(t.columns, m.names) {
			return fmt.Errorf("--map names the column %q, but the columns are %s", m.column, listColumns(t.columns))
		}
	}
	if t.sheet.AssumedEncoding != "" {
		t.warn(0, "the file is not UTF-8 and was read as %s: if accents look wrong, give --encoding", t.sheet.AssumedEncoding)
	}
	t.dropNonData()
	if len(t.rows) == 0 {
		return errors.New("the file has a header and no rows")
	}
	return nil
}

// candidate is a sheet's likeliest table.
type candidate struct {
	sheet grid.Sheet
	// header indexes the sheet's rows. It is -1 for a table with no header.
	header, score int
	columns       []*column
}

func findHeader(sheet grid.Sheet, headers headerReader) candidate {
	best := candidate{sheet: sheet, header: -1}
	if len(sheet.Rows) == 0 {
		return best
	}
	for i, row := range sheet.Rows[:min(len(sheet.Rows), grid.HeaderDepth)] {
		if score := headers.score(row); score > best.score {
			best.header, best.score = i, score
		}
	}
	// The better half of a header in two rows may be the upper one.
	if next := best.header + 1; best.header >= 0 && next < len(sheet.Rows) && headers.kind != Materials && !hasNumber(sheet.Rows[next]) {
		if score := countFields(headers.columns(sheet.Rows[best.header], sheet.Rows[next])); score > best.score {
			best.header, best.score = next, score
		}
	}
	// A word or two that match by chance, among numbers, make no header.
	numbered := slices.ContainsFunc(headers.mappings, func(m mapping) bool { return m.column[0] >= '1' && m.column[0] <= '9' })
	if numbered && (best.header < 0 || hasNumber(sheet.Rows[best.header])) {
		best.header, best.score = max(slices.IndexFunc(sheet.Rows, hasNumber), 0)-1, len(headers.mappings)
	}
	var above, row grid.Row
	if best.header < 0 {
		row.Cells = make([]grid.Cell, len(sheet.Rows[0].Cells))
	} else if row = sheet.Rows[best.header]; best.header > 0 {
		above = sheet.Rows[best.header-1]
	}
	// Rows of a workbook end at their last value, so the header may be the shortest.
	if sheet.Separator == 0 || numbered {
		width := len(row.Cells)
		for _, other := range sheet.Rows {
			width = max(width, len(other.Cells))
		}
		row.Cells = append(slices.Clone(row.Cells), make([]grid.Cell, width-len(row.Cells))...)
	}
	best.columns = headers.columns(above, row)
	return best
}

func hasNumber(row grid.Row) bool { return slices.ContainsFunc(row.Cells, isNumeric) }

func isNumeric(cell grid.Cell) bool {
	_, err := notation.ParseSize(cell.Text, notation.Point)
	return err == nil
}

// isTable says whether a candidate has data, and the columns that no table of its kind is without.
func (c candidate) isTable(kind Kind) bool {
	return c.header+1 < len(c.sheet.Rows) && slices.ContainsFunc(c.columns, func(c *column) bool {
		return kind == Materials && c.field == fieldCode || kind != Materials && c.field.isSize() && c.field != fieldThickness
	}) && (c.score > 1 || kind == Materials)
}

var sheetNames = map[Kind]map[string]bool{
	Orders:    notation.Words("orders order parts cutlist items pedidos pedido pecas piezas commandes commande pieces auftrage auftraege teile stuckliste"),
	Stock:     notation.Words("stock inventory bins sheets estoque chapas existencias inventario tableros panneaux lager bestand platten"),
	Materials: notation.Words("materials material materiais materiales materiaux matieres materialien werkstoffe"),
}

func chooseSheet(sheets []grid.Sheet, headers headerReader) (candidate, error) {
	var tables, named []candidate
	var likeliest candidate
	for _, sheet := range sheets {
		c := findHeader(sheet, headers)
		if c.score > likeliest.score || len(likeliest.sheet.Rows) == 0 {
			likeliest = c
		}
		if c.isTable(headers.kind) {
			tables = append(tables, c)
			if sheetNames[headers.kind][notation.Key(sheet.Name)] {
				named = append(named, c)
			}
		}
	}
	switch {
	case len(tables) == 1:
		return tables[0], nil
	case len(named) == 1 && !slices.ContainsFunc(tables, func(c candidate) bool { return sameHeader(c, named[0]) && !isNamedForAKind(c.sheet) }):
		return named[0], nil
	case len(tables) > 1:
		names := make([]string, len(tables))
		for i, c := range tables {
			names[i] = strconv.Quote(c.sheet.Name)
		}
		return candidate{}, fmt.Errorf("the sheets %s each have a table: choose one with --sheet", strings.Join(names, ", "))
	case len(likeliest.sheet.Rows) == 0:
		return candidate{}, errors.New("the file is empty")
	case likeliest.score == 0:
		first := likeliest.sheet.Rows[0]
		return candidate{}, &grid.LineError{Line: first.Line, Message: fmt.Sprintf(
			"no header is recognised in the file, which starts with %s: name the columns with --map HEADER=FIELD or --map NUMBER=FIELD (fields: %s)",
			quote(rowText(first)), strings.Join(Fields(headers.kind), ", "))}
	}
	return likeliest, nil
}

func sameHeader(a, b candidate) bool {
	return slices.EqualFunc(a.columns, b.columns, func(a, b *column) bool { return a.field == b.field })
}

func isNamedForAKind(sheet grid.Sheet) bool {
	key := notation.Key(sheet.Name)
	return sheetNames[Orders][key] || sheetNames[Stock][key] || sheetNames[Materials][key]
}

func rowText(row grid.Row) string {
	var texts []string
	for _, cell := range row.Cells {
		if cell.Text != "" {
			texts = append(texts, cell.Text)
		}
	}
	return strings.Join(texts, " ")
}

var unitInTitle = regexp.MustCompile(`\b(?:dimens\w+|sizes?|lengths?|measure\w+|units?|medidas?|unidade?s?|cotes|mesures|unites?|masse|angaben|einheit)` +
	`(?: are)?(?: in| em| en)?[ :=(]+(\w+)[ .)]*(?:$|[,;])`)

func (t *table) readTitles(titles []grid.Row) {
	for _, row := range titles {
		if found := unitInTitle.FindStringSubmatch(notation.Plain(rowText(row))); found != nil && notation.UnitNamed(found[1]) != 0 {
			t.unit = notation.UnitNamed(found[1])
		}
	}
}

// readUnitsRow takes a row of units under the header as part of the header.
func (t *table) readUnitsRow() {
	if len(t.rows) == 0 || hasNumber(t.rows[0]) || t.kind == Materials && t.rows[0].At(0).Text != "" {
		return
	}
	units := 0
	for _, c := range t.columns {
		text := strings.Trim(t.rows[0].At(c.index).Text, "()[]")
		if unit := notation.UnitNamed(text); unit != 0 && c.field != fieldUnit {
			c.unit = unit
			units++
		} else if text == "%" || notation.IsPieceWord(text) {
			c.percent = c.percent || text == "%"
			units++
		}
	}
	// Columns that have no unit may have a dash or a currency in its place.
	if units > 0 || notation.Key(rowText(t.rows[0])) == "" {
		t.rows = t.rows[1:]
	}
}
