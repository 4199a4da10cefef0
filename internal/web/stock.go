package web

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"cutplan/internal/cutting"
	"cutplan/internal/store"
)

type stockView struct {
	frame
	listing
	Stock []store.ListedStock
}

func (s *server) stock(w http.ResponseWriter, r *http.Request) error {
	materials, err := s.materialFilter(r)
	if err != nil {
		return err
	}
	show := filter{"show", "Show", r.FormValue("show"), []option{
		{"", "Sheets and offcuts"}, {"whole", "Whole sheets"}, {"offcuts", "Offcuts"}, {"all", "With used offcuts"},
	}}
	pick := store.StockFilter{
		Search: strings.TrimSpace(r.FormValue("q")), Material: materials.Value, InUse: show.Value != "all",
		Offset: offset(r, "from"), Limit: pageSize + 1,
	}
	if show.Value == "whole" || show.Value == "offcuts" {
		pick.Offcuts = new(show.Value == "offcuts")
	}
	rows, err := s.Store.ListStock(r.Context(), pick)
	if err != nil {
		return err
	}
	rows, pager := byOffset(r, "from", rows, pageSize)
	return s.render(w, r, "stock", &stockView{
		frame{Title: "Stock"}, listing{"Code, material or location", pick.Search, []filter{materials, show}, pager}, rows,
	})
}

func stockForm(key string) *form {
	return &form{table: store.StockTable, key: key, Back: "/stock", Another: key == "", Groups: []fieldGroup{
		{"Sheet or bar", []field{
			{Column: "material", Label: "Material", Kind: choiceField, Required: true},
			{Column: "code", Label: "Code", Required: true, Help: "Your name for this size, such as full."},
			{Column: "length", Label: "Length", Kind: sizeField, Required: true, Help: "Along the grain. 2800, 2.8 m or 8 ft."},
			{Column: "width", Label: "Width", Kind: sizeField, Help: "Empty for bars."},
			{Column: "is_offcut", Label: "Offcut", Kind: choiceField, Options: noYes, Default: "false"},
		}},
		{"On the shelf", []field{
			{Column: "quantity", Label: "On hand", Kind: tallyField, Help: "With those reserved. Empty: unlimited."},
			{Column: "location", Label: "Location"},
			{Column: "cost", Label: "Cost of one", Kind: amountField},
		}},
		{"Trim lost at the edges, with the kerf of its cut", []field{
			{Column: "trim_left", Label: "Left", Kind: lengthField, Default: "0"},
			{Column: "trim_right", Label: "Right", Kind: lengthField, Default: "0"},
			{Column: "trim_bottom", Label: "Bottom", Kind: lengthField, Default: "0"},
			{Column: "trim_top", Label: "Top", Kind: lengthField, Default: "0"},
		}},
	}}
}

func stockName(f *form) string {
	return fmt.Sprintf("Stock %s of %s", f.value("code"), f.value("material"))
}

func (s *server) newStock(w http.ResponseWriter, r *http.Request) error {
	f := stockForm("")
	return s.edit(w, r, "form", &formView{frame{Title: "New stock"}, f}, f, func() (string, string) {
		if r.PostForm.Has("another") {
			return "/stock/new?material=" + url.QueryEscape(f.value("material")), stockName(f) + " is added."
		}
		return "/stock", stockName(f) + " is added."
	})
}

type stockLineView struct {
	formView
	ID      int64
	Unit    string
	Defects []store.DefectRow

	name     string
	material store.ListedMaterial
}

// loadStockLine reads the stock line that the path names.
func (s *server) loadStockLine(r *http.Request) (*stockLineView, error) {
	id, err := pathNumber(r, "id")
	if err != nil {
		return nil, err
	}
	cells, err := s.Store.Cells(r.Context(), store.StockTable, strconv.FormatInt(id, 10), []string{"code", "material"})
	if err != nil {
		return nil, err
	}
	materials, err := s.Store.ListMaterials(r.Context())
	if err != nil {
		return nil, err
	}
	v := &stockLineView{ID: id, name: cells[0] + " of " + cells[1]}
	for _, m := range materials {
		if m.Code == cells[1] {
			v.material, v.Unit = m, m.Unit
		}
	}
	v.Defects, err = s.Store.DefectRows(r.Context(), id)
	return v, err
}

func (s *server) stockLine(w http.ResponseWriter, r *http.Request) error {
	v, err := s.loadStockLine(r)
	if err != nil {
		return err
	}
	v.Title, v.Form = "Stock "+v.name, stockForm(strconv.FormatInt(v.ID, 10))
	return s.edit(w, r, "stockline", v, v.Form, func() (string, string) { return "/stock", stockName(v.Form) + " is saved." })
}

func (s *server) defects(w http.ResponseWriter, r *http.Request) error {
	v, err := s.loadStockLine(r)
	if err != nil {
		return err
	}
	fields := []field{
		{Column: "x", Label: "From the left", Kind: lengthField, Required: true},
		{Column: "y", Label: "From the bottom", Kind: lengthField, Required: true},
		{Column: "length", Label: "Length", Kind: sizeField, Required: true},
		{Column: "width", Label: "Width", Kind: sizeField, Required: true},
	}
	if v.material.Kind == cutting.Linear {
		fields = slices.DeleteFunc(fields, func(fd field) bool { return fd.Column == "y" || fd.Column == "width" })
	}
	v.Title, v.Form = "Defects of stock "+v.name, &form{
		table: store.DefectsTable, material: v.material, Back: fmt.Sprintf("/stock/%d", v.ID),
		fixed:  []store.Cell{{Column: "stock_id", Text: strconv.FormatInt(v.ID, 10)}},
		Groups: []fieldGroup{{"Add a defect (" + v.Unit + ")", fields}},
	}
	return s.edit(w, r, "defects", v, v.Form, func() (string, string) { return r.URL.Path, "The defect is added." })
}

func (s *server) removeDefect(w http.ResponseWriter, r *http.Request) error {
	id, err := pathNumber(r, "id")
	if err != nil {
		return err
	}
	defect, err := pathNumber(r, "defect")
	if err != nil {
		return err
	}
	return conclude(w, r, fmt.Sprintf("/stock/%d/defects", id), s.Store.RemoveDefect(r.Context(), id, defect), "The defect is removed.")
}
