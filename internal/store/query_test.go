package store_test

import (
	"reflect"
	"testing"

	"cutplan/internal/store"
)

func TestQueryAnswersEachStatement(t *testing.T) {
	p := newPlant(t, workshop)
	got, err := p.Query(t.Context(), `
		UPDATE orders SET label = '';
		SELECT length, label, notes, true AS yes, '[1]'::jsonb AS list FROM orders WHERE id = 1;
		SELECT code FROM stock WHERE false`)
	p.must(err)
	want := []store.Result{
		{Tag: "UPDATE 2"},
		{
			Columns: []store.Column{
				{Name: "length", Type: store.NumberColumn}, {Name: "label"}, {Name: "notes"},
				{Name: "yes", Type: store.BooleanColumn}, {Name: "list", Type: store.JSONColumn},
			},
			Rows: [][]*string{{new("300"), new(""), nil, new("t"), new("[1]")}}, Tag: "SELECT 1",
		},
		{Columns: []store.Column{{Name: "code"}}, Tag: "SELECT 0"},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}

	_, err = p.Query(t.Context(), `DELETE FROM orders; SELECT release_plan(9)`)
	p.refused(err, "there is no plan 9")
	p.expect(`SELECT count(*) FROM orders`, "2")
}
