package web

import (
	"net/http"
	"slices"
	"strings"

	"cutplan/internal/store"
)

var units = []option{{"mm", "Millimetres"}, {"cm", "Centimetres"}, {"m", "Metres"}, {"in", "Inches"}}

type materialsView struct {
	frame
	listing
	Materials []store.ListedMaterial
}

func (s *server) materials(w http.ResponseWriter, r *http.Request) error {
	rows, err := s.Store.ListMaterials(r.Context())
	if err != nil {
		return err
	}
	search := strings.TrimSpace(r.FormValue("q"))
	rows = slices.DeleteFunc(rows, func(m store.ListedMaterial) bool {
		return !strings.Contains(strings.ToLower(m.Code+"\n"+m.Description), strings.ToLower(search))
	})
	rows, pager := byOffset(r, "from", rows[min(offset(r, "from"), len(rows)):], pageSize)
	return s.render(w, r, "materials", &materialsView{
		frame{Title: "Materials"}, listing{Hint: "Code or description", Search: search, Pager: pager}, rows,
	})
}

func materialForm(code string) *form {
	const noLimit = "Empty: no limit."
	return &form{table: store.MaterialsTable, key: code, Back: "/materials", Groups: []fieldGroup{
		{"Material", []field{
			{Column: "code", Label: "Code", Required: true, Help: "As your orders name it."},
			{Column: "description", Label: "Description", Wide: true},
			{Column: "kind", Label: "Cut from", Kind: choiceField, Default: "sheet", Options: []option{{"sheet", "Sheets"}, {"linear", "Bars or reel widths"}}},
			{Column: "unit", Label: "Unit", Kind: choiceField, Default: "mm", Options: units, Help: "A change converts no length."},
			{Column: "kerf", Label: "Kerf", Kind: lengthField, Help: "Width of the blade's cut. 0 for glass or a knife."},
			{Column: "thickness", Label: "Thickness", Kind: sizeField},
			{Column: "has_grain", Label: "Grain", Kind: choiceField, Options: noYes, Default: "false", Help: "With grain, parts are not turned."},
		}},
		{"Planning", []field{
			{Column: "objective", Label: "Aim", Kind: choiceField, Options: objectives, Default: "relative_waste"},
			{Column: "under_pct", Label: "Orders may be under by, %", Kind: amountField, Default: "0", Help: "Below 100."},
			{Column: "over_pct", Label: "Orders may be over by, %", Kind: amountField, Default: "0"},
			{Column: "setup_sheets", Label: "Cost of a setup, in sheets", Kind: amountField, Default: "0", Help: "More gives fewer patterns."},
			{Column: "time_limit", Label: "Time limit, in seconds", Kind: amountField, Default: "60"},
			{Column: "horizon_days", Label: "Look ahead, in days", Kind: tallyField, Help: "Later orders wait. Empty: plan all."},
			{Column: "fill_ahead", Label: "Fill waste with later orders", Kind: choiceField, Options: noYes, Default: "false"},
			{Column: "auto_release", Label: "Release drafts unasked", Kind: choiceField, Options: noYes, Default: "false", Help: "Unless stock ran short."},
		}},
		{"The machine", []field{
			{Column: "stages", Label: "Most stages of cuts", Kind: tallyField, Default: "3", Help: "2 or more, or 0 for no limit."},
			{Column: "first_cut", Label: "First cut", Kind: choiceField, Default: "any", Options: []option{
				{"any", "Either way"}, {"length", "Along the length"}, {"width", "Along the width"},
			}},
			{Column: "trim_cut", Label: "Extra cut to trim a part", Kind: choiceField, Options: noYes, Default: "true"},
			{Column: "book_height", Label: "Sheets cut at once", Kind: countField, Default: "1"},
			{Column: "max_open_stacks", Label: "Most open stacks", Kind: countField, Help: noLimit},
			{Column: "max_parts", Label: "Most parts in a pattern", Kind: countField, Help: noLimit},
			{Column: "max_part_types", Label: "Most kinds in a pattern", Kind: countField, Help: noLimit},
			{Column: "max_strips", Label: "Most strips", Kind: countField, Help: "Needs 2 stages. " + noLimit},
			{Column: "uniform_strips", Label: "One kind of part to a strip", Kind: choiceField, Options: noYes, Default: "false", Help: "Needs 2 stages."},
		}},
		{"Offcuts", []field{
			{Column: "min_offcut_length", Label: "Least length to keep", Kind: lengthField, Help: "Both empty: keep none."},
			{Column: "min_offcut_width", Label: "Least width to keep", Kind: lengthField},
			{Column: "offcuts_first", Label: "Use offcuts first", Kind: choiceField, Options: noYes, Default: "false"},
		}},
	}}
}

func (s *server) newMaterial(w http.ResponseWriter, r *http.Request) error {
	f := materialForm("")
	return s.edit(w, r, "form", &formView{frame{Title: "New material"}, f}, f, func() (string, string) {
		return "/materials", "Material " + f.value("code") + " is added."
	})
}

type materialView struct {
	formView
	Code   string
	Charts []chart
}

// material takes the code from the query, since a code such as ".." cannot stand in a path.
func (s *server) material(w http.ResponseWriter, r *http.Request) error {
	code := r.URL.Query().Get("code")
	if code == "" {
		return errNoPage
	}
	charts, err := s.charts(r.Context(), code)
	if err != nil {
		return err
	}
	f := materialForm(code)
	return s.edit(w, r, "material", &materialView{formView{frame{Title: "Material " + code}, f}, code, charts}, f, func() (string, string) {
		return "/materials", "Material " + f.value("code") + " is saved."
	})
}
