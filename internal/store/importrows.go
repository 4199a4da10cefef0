package store

import (
	"reflect"
	"slices"

	"cutplan/internal/cutting"
)

// Row is a row of one of the tables that files are imported into. The JSON
// name of each field is its column, but for SourceLine: the row's line in the file.
type Row interface {
	OrderRow | StockRow | MaterialRow
}

// OrderRow is a row of the orders table.
type OrderRow struct {
	SourceLine int             `json:"source_line"`
	OrderNo    string          `json:"order_no"`
	Line       int64           `json:"line"`
	Material   string          `json:"material"`
	Label      *string         `json:"label"`
	Length     cutting.Length  `json:"length"`
	Width      *cutting.Length `json:"width"`
	Quantity   int64           `json:"quantity"`
	UnderPct   *float64        `json:"under_pct"`
	OverPct    *float64        `json:"over_pct"`
	CanRotate  *bool           `json:"can_rotate"`
	// DueDate is written 2027-01-15.
	DueDate  *string         `json:"due_date"`
	Priority int64           `json:"priority"`
	Value    *float64        `json:"value"`
	Customer *string         `json:"customer"`
	Notes    *string         `json:"notes"`
	Outline  cutting.Polygon `json:"outline"`
	Status   string          `json:"status"`
}

// StockRow is a row of the stock table.
type StockRow struct {
	SourceLine int             `json:"source_line"`
	Material   string          `json:"material"`
	Code       string          `json:"code"`
	Length     cutting.Length  `json:"length"`
	Width      *cutting.Length `json:"width"`
	Quantity   *int64          `json:"quantity"`
	Cost       *float64        `json:"cost"`
	TrimLeft   cutting.Length  `json:"trim_left"`
	TrimRight  cutting.Length  `json:"trim_right"`
	TrimBottom cutting.Length  `json:"trim_bottom"`
	TrimTop    cutting.Length  `json:"trim_top"`
	IsOffcut   bool            `json:"is_offcut"`
	Location   *string         `json:"location"`
}

// MaterialRow is a row of the materials table.
type MaterialRow struct {
	SourceLine      int             `json:"source_line"`
	Code            string          `json:"code"`
	Description     *string         `json:"description"`
	Kind            string          `json:"kind"`
	Unit            string          `json:"unit"`
	Thickness       *cutting.Length `json:"thickness"`
	HasGrain        bool            `json:"has_grain"`
	Objective       string          `json:"objective"`
	Kerf            *cutting.Length `json:"kerf"`
	Stages          int64           `json:"stages"`
	FirstCut        string          `json:"first_cut"`
	TrimCut         bool            `json:"trim_cut"`
	MaxParts        *int64          `json:"max_parts"`
	MaxPartTypes    *int64          `json:"max_part_types"`
	MaxStrips       *int64          `json:"max_strips"`
	UniformStrips   bool            `json:"uniform_strips"`
	MaxOpenStacks   *int64          `json:"max_open_stacks"`
	SetupSheets     float64         `json:"setup_sheets"`
	UnderPct        float64         `json:"under_pct"`
	OverPct         float64         `json:"over_pct"`
	BookHeight      int64           `json:"book_height"`
	MinOffcutLength *cutting.Length `json:"min_offcut_length"`
	MinOffcutWidth  *cutting.Length `json:"min_offcut_width"`
	OffcutsFirst    bool            `json:"offcuts_first"`
	HorizonDays     *int64          `json:"horizon_days"`
	FillAhead       bool            `json:"fill_ahead"`
	AutoRelease     bool            `json:"auto_release"`
	// TimeLimit is in seconds, written 60s.
	TimeLimit string `json:"time_limit"`
}

// rowLayout is how a kind of Row maps to its table.
type rowLayout struct {
	table string
	key   []string
	// names are those of the struct's fields, in order.
	names []string
}

var rowLayouts = map[reflect.Type]*rowLayout{
	reflect.TypeFor[OrderRow]():    newRowLayout[OrderRow]("cutplan.orders", "order_no", "line"),
	reflect.TypeFor[StockRow]():    newRowLayout[StockRow]("cutplan.stock", "material", "code"),
	reflect.TypeFor[MaterialRow](): newRowLayout[MaterialRow]("cutplan.materials", "code"),
}

func newRowLayout[R Row](table string, key ...string) *rowLayout {
	layout := &rowLayout{table: table, key: key}
	for field := range reflect.TypeFor[R]().Fields() {
		layout.names = append(layout.names, field.Tag.Get("json"))
	}
	return layout
}

func layoutOf[R Row]() *rowLayout { return rowLayouts[reflect.TypeFor[R]()] }

// Columns lists the columns of a kind of Row.
func Columns[R Row]() []string { return slices.Clone(layoutOf[R]().names[1:]) }

// Field is the field of a row that has this JSON name. It panics if none has.
func Field[R Row](row *R, name string) reflect.Value {
	return reflect.ValueOf(row).Elem().Field(slices.Index(layoutOf[R]().names, name))
}
