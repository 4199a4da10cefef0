package web

import (
	"net/http"
	"slices"
	"strings"
	"testing"
)

func TestFieldsReadWhatPeopleType(t *testing.T) {
	for _, c := range []struct {
		kind              fieldKind
		unit, typed, want string
	}{
		{sizeField, "mm", "71,6 cm", "716"},
		{sizeField, "mm", "3.175", "3.175"},
		{sizeField, "mm", "2.440", "two ways"},
		{sizeField, "mm", "2,440", "two ways"},
		{sizeField, "m", "2.440", "2.44"},
		{sizeField, "in", "23 5/8", "23.625"},
		{sizeField, "in", "8 ft", "96"},
		{sizeField, "mm", "0", "above zero"},
		{sizeField, "mm", "1.0000001", "six decimals"},
		{lengthField, "mm", "0", "0"},
		{lengthField, "mm", "-1", "below zero"},
		{amountField, "mm", "2,5%", "2.5"},
		{amountField, "mm", "100", "100"},
		{amountField, "mm", "0", "0"},
		{amountField, "mm", "NaN", "not a number"},
		{countField, "mm", "1.5", "not a whole number"},
		{countField, "mm", "99999999999", "too large"},
		{rankField, "mm", "-2", "-2"},
		{dateField, "mm", "2027-02-30", "not a date"},
	} {
		got, err := (&field{Kind: c.kind}).parse(c.typed, c.unit)
		if err == nil && got != c.want || err != nil && (!strings.Contains(c.want, " ") || !strings.Contains(err.Error(), c.want)) {
			t.Errorf("%s %q in %s: got %q, %v; want %s", c.kind, c.typed, c.unit, got, err, c.want)
		}
	}
}

// A column that the schema gains must get a field, or be named here.
func TestFormsHaveEveryColumn(t *testing.T) {
	s := newSite(t)
	for _, f := range []*form{materialForm(""), stockForm(""), orderForm("")} {
		for column := range strings.SplitSeq(s.sql(`
			SELECT column_name FROM information_schema.columns WHERE table_schema = 'cutplan' AND table_name = '`+string(f.table)+`'
			AND column_name NOT IN ('id', 'created_at', 'released', 'produced', 'rejected', 'from_plan', 'from_step', 'from_offcut')`), "; ") {
			if f.field(column) == nil {
				t.Errorf("%s.%s has no field", f.table, column)
			}
		}
	}
}

func TestAPlantCanBeTypedIn(t *testing.T) {
	s := newSite(t)
	s.post("/materials/new", "code", "ply/¾", "unit", "in", "kerf", "1/8", "time_limit", "1.5").says("Material ply/¾ is added", "1/8 in")
	s.expect(`SELECT kerf, stages, time_limit FROM materials`, "0.125 3 00:00:01.5")
	s.post("/stock/new", "material", "ply/¾", "code", "4x8", "length", "8 ft", "width", "48").says("96 × 48 in", "unlimited")
	s.post("/stock/1/defects", "x", "1", "y", "2", "length", "3", "width", "4 1/2").says("3 × 4 1/2")
	s.post("/stock/1/defects", "x", "96", "y", "2", "length", "3", "width", "4").is(http.StatusUnprocessableEntity, "lies outside")
	s.post("/stock/1/defects/1/remove").says("removed").lacks("3 × 4 1/2")

	next := s.post("/orders/new", "order_no", "007", "material", "ply/¾", "length", "23 5/8", "width", "12", "quantity", "4", "another", "")
	if got := next.all(`<input name="(?:order_no|line)" value="([^"]*)"`); !slices.Equal(got, []string{"007", "2"}) {
		t.Errorf("the next line starts as %q", got)
	}
	s.post("/orders/1", "due_date", "2027-03-04", "can_rotate", "false", "outline", "[[0,0],[20,0],[0,10]]").says("is saved")
	s.expect(`SELECT order_no, length, due_date, can_rotate, jsonb_array_length(outline), under_pct FROM orders`, "007 23.625 2027-03-04 f 3 null")
	s.post("/materials/edit?code=ply/¾", "code", "ply", "kerf", "").says("not set")
	s.expect(`SELECT material FROM orders`, "ply")
}

func TestARefusedFormKeepsWhatWasTyped(t *testing.T) {
	s := newSite(t, workshop)
	line := []string{"order_no", "B", "material", "MDF", "length", "100", "width", "100", "quantity", "1", "customer", "Atelier"}
	for want, change := range map[string][]string{
		`"wide" is not a number`:         {"width", "wide"},
		"cut from sheets":                {"width", ""},
		"already has a line":             {"order_no", "A"},
		"outside what the field allows":  {"under_pct", "100"},
		`"OAK" is not one of the choice`: {"material", "OAK"},
		"This is required":               {"order_no", " "},
		"needs 3 to 1000":                {"outline", "[[0,0]]"},
		"Invalid input syntax":           {"outline", "round"},
	} {
		if page := s.post("/orders/new", slices.Concat(line, change)...).is(http.StatusUnprocessableEntity, want); !strings.Contains(page.body, `value="Atelier"`) {
			t.Errorf("%v: what was typed is lost", change)
		}
	}
	s.expect(`SELECT count(*) FROM orders`, "1")
	s.post("/stock/1", "trim_left", "1000").is(http.StatusUnprocessableEntity, "leave nothing of the length")
	s.post("/stock/new", "material", "MDF", "code", "full", "length", "1", "width", "1").is(http.StatusUnprocessableEntity, "already has stock")
	s.post("/materials/new", "code", "MDF").is(http.StatusUnprocessableEntity, "Another material")
	s.post("/materials/edit?code=MDF", "max_strips", "3").is(http.StatusUnprocessableEntity, "two stages")
}

func TestAnEditWritesOnlyWhatWasChanged(t *testing.T) {
	s := newSite(t, workshop, `UPDATE orders SET notes = E'two\nlines'`)
	s.sql(`UPDATE stock SET quantity = 7`) // The saw, while the form shows 10.
	s.post("/stock/1", "quantity", "10", "was.quantity", "10", "location", "Rack 2", "was.location", "").says("is saved")
	s.expect(`SELECT quantity, location FROM stock`, "7 Rack 2")
	s.post("/orders/1", "notes", "twolines", "was.notes", "two\r\nlines", "priority", "1").says("is saved")
	s.expect(`SELECT notes, priority FROM orders`, "two\nlines 1")
}
