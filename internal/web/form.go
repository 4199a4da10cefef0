package web

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"cutplan/internal/cutting"
	"cutplan/internal/store"
)

// field is one column of a table as a form shows it.
type field struct {
	Column, Label, Help string
	Kind                fieldKind
	Options             []option
	Required, Wide      bool
	// Flag is the option of the command line that does the same.
	Flag string
	// Suggestions are offered in a text field, which takes any other text too.
	Suggestions []option
	// Default stands in a new form, and for a field that is left empty.
	Default string
	// Value is what the field shows, Was what it showed when the form was opened.
	Value, Was, Problem string
}

type fieldGroup struct {
	Legend string
	Fields []field
}

// form adds a row to a table, or edits one. A new column needs only a field.
type form struct {
	Groups []fieldGroup
	// Problem is a refusal that no one field is to blame for.
	Problem string
	// Back is where Cancel leads. Another offers to go on with the next row.
	Back    string
	Another bool

	table store.Table
	// key is the row's key, and empty for a new row.
	key string
	// material is the material in whose unit lengths are, if no field says it.
	material store.ListedMaterial
	// fixed are cells of a new row that have no field.
	fixed []store.Cell
}

func (f *form) fields() (all []*field) {
	for _, group := range f.Groups {
		for i := range group.Fields {
			all = append(all, &group.Fields[i])
		}
	}
	return all
}

func (f *form) field(column string) *field {
	for _, fd := range f.fields() {
		if fd.Column == column {
			return fd
		}
	}
	return nil
}

func (f *form) value(column string) string { return f.field(column).Value }

// Invalid reports whether the form was refused.
func (f *form) Invalid() bool {
	return f.Problem != "" || slices.ContainsFunc(f.fields(), func(fd *field) bool { return fd.Problem != "" })
}

// process fills a form for a GET, and saves it for a POST. If that is refused,
// the form keeps what was typed and says what is wrong.
func (s *server) process(r *http.Request, f *form) (saved bool, err error) {
	if err := s.fill(r, f); err != nil || r.Method != http.MethodPost {
		return false, err
	}
	cells := f.cells()
	if f.Invalid() {
		return false, nil
	}
	if f.key == "" {
		err = s.Store.AddRow(r.Context(), f.table, append(cells, f.fixed...))
	} else {
		err = s.Store.ChangeRow(r.Context(), f.table, f.key, cells)
	}
	if blame, ok := errors.AsType[*store.CellError](err); ok && f.field(blame.Column) != nil {
		f.field(blame.Column).Problem = blame.Message
	} else if p := problemOf(err); p != nil {
		f.Problem = p.text
	} else {
		return err == nil, err
	}
	return false, nil
}

// fill gives the fields their values: those sent, or else those stored.
func (s *server) fill(r *http.Request, f *form) error {
	fields := f.fields()
	if f.key != "" {
		columns := make([]string, len(fields))
		for i, fd := range fields {
			columns[i] = fd.Column
		}
		stored, err := s.Store.Cells(r.Context(), f.table, f.key, columns)
		if err != nil {
			return err
		}
		for i, fd := range fields {
			fd.Was = stored[i]
		}
	}
	// A link may fill in a new row. Only a POST changes what an old one shows.
	sent := r.PostForm
	if f.key == "" {
		sent = r.Form
	}
	for _, fd := range fields {
		if fd.Value = fd.Was; f.key == "" {
			fd.Value = fd.Default
		}
		if sent.Has(fd.Column) {
			fd.Value = sent.Get(fd.Column)
		}
		if sent.Has("was." + fd.Column) {
			fd.Was = sent.Get("was." + fd.Column)
		}
	}
	return s.offerMaterials(r, f)
}

// offerMaterials fills the field that chooses a material, and notes the chosen one.
func (s *server) offerMaterials(r *http.Request, f *form) error {
	fd := f.field("material")
	if fd == nil {
		return nil
	}
	materials, err := s.Store.ListMaterials(r.Context())
	if len(materials) != 1 {
		fd.Options = []option{{"", ""}}
	}
	for _, m := range materials {
		fd.Options = append(fd.Options, option{m.Code, fmt.Sprintf("%s (%ss, %s)", m.Code, sheetWord(m.Kind), m.Unit)})
		if m.Code == fd.Value {
			f.material = m
		}
	}
	if err == nil && len(materials) == 0 {
		f.Problem = "There is no material yet. Add one under Materials first."
	}
	return err
}

// cells are the fields of a new row, or those that the user changed in an old one.
func (f *form) cells() (cells []store.Cell) {
	unit := f.material.Unit
	if fd := f.field("unit"); fd != nil {
		unit = fd.Value
	}
	// A browser drops or rewrites line ends in a field that nobody touched.
	flat := strings.NewReplacer("\r", "", "\n", "")
	for _, fd := range f.fields() {
		if f.key != "" && flat.Replace(fd.Value) == flat.Replace(fd.Was) {
			continue
		}
		typed := fd.Value
		if fd.Kind != choiceField {
			typed = strings.TrimSpace(typed)
		}
		text, err := fd.parse(cmp.Or(typed, fd.Default), cmp.Or(unit, "mm"))
		if err != nil {
			fd.Problem = sentence(err.Error())
		}
		cells = append(cells, store.Cell{Column: fd.Column, Text: text})
	}
	f.checkWidth()
	return cells
}

// checkWidth asks for a width for sheets, and for none for bars.
func (f *form) checkWidth() {
	fd := f.field("width")
	if fd == nil || f.material.Code == "" {
		return
	}
	if given := strings.TrimSpace(fd.Value) != ""; given && f.material.Kind == cutting.Linear {
		fd.Problem = "Bars have no width: leave this empty."
	} else if !given && f.material.Kind == cutting.Sheet {
		fd.Problem = "This material is cut from sheets, so this is required."
	}
}

type formView struct {
	frame
	Form *form
}

// edit serves a page that is one form. saved gives the path and the news that follow a save.
func (s *server) edit(w http.ResponseWriter, r *http.Request, page string, v view, f *form, saved func() (to, news string)) error {
	done, err := s.process(r, f)
	if err != nil {
		return err
	}
	if done {
		to, news := saved()
		return tell(w, r, to, good, news)
	}
	if r.Method == http.MethodPost {
		v.framed().status = http.StatusUnprocessableEntity
	}
	return s.render(w, r, page, v)
}
