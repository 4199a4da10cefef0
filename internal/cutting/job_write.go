package cutting

import "encoding/json"

// MarshalJSON writes the job in the form that ReadJob reads.
func (j Job) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Kind      Kind        `json:"kind"`
		Objective Objective   `json:"objective"`
		Rules     rulesJSON   `json:"rules"`
		Stock     []stockJSON `json:"stock"`
		Parts     []partJSON  `json:"parts"`
	}{j.Kind, j.Objective, rulesJSON(j.Rules), convert(j.Stock, Stock.toJSON), convert(j.Parts, Part.toJSON)})
}

func convert[From, To any](list []From, to func(From) To) []To {
	converted := make([]To, len(list))
	for i, item := range list {
		converted[i] = to(item)
	}
	return converted
}

type rulesJSON struct {
	Kerf            Length   `json:"kerf"`
	Stages          int      `json:"stages"`
	FirstCut        FirstCut `json:"first_cut"`
	TrimCut         bool     `json:"trim_cut"`
	MaxParts        int      `json:"max_parts,omitempty"`
	MaxPartTypes    int      `json:"max_part_types,omitempty"`
	MaxStrips       int      `json:"max_strips,omitempty"`
	UniformStrips   bool     `json:"uniform_strips,omitempty"`
	MaxOpenStacks   int      `json:"max_open_stacks,omitempty"`
	SetupSheets     float64  `json:"setup_sheets,omitempty"`
	BookHeight      int      `json:"book_height,omitempty"`
	MinOffcutLength Length   `json:"min_offcut_length,omitempty"`
	MinOffcutWidth  Length   `json:"min_offcut_width,omitempty"`
}

type stockJSON struct {
	ID       string    `json:"id"`
	Length   Length    `json:"length"`
	Width    Length    `json:"width,omitempty"`
	Quantity *int64    `json:"quantity"`
	Cost     *float64  `json:"cost,omitempty"`
	Trim     [4]Length `json:"trim,omitzero"`
	Defects  []Rect    `json:"defects,omitempty"`
	UseFirst bool      `json:"use_first,omitempty"`
}

func (s Stock) toJSON() stockJSON {
	return stockJSON{
		ID: s.ID, Length: s.Length, Width: s.Width, Quantity: s.Quantity, Cost: s.Cost,
		Trim:    [4]Length{s.Trim.Left, s.Trim.Right, s.Trim.Bottom, s.Trim.Top},
		Defects: s.Defects, UseFirst: s.UseFirst,
	}
}

type partJSON struct {
	ID        string   `json:"id"`
	Length    Length   `json:"length"`
	Width     Length   `json:"width,omitempty"`
	Min       int64    `json:"min"`
	Max       int64    `json:"max"`
	Quantity  int64    `json:"quantity"`
	CanRotate bool     `json:"can_rotate,omitempty"`
	Value     *float64 `json:"value,omitempty"`
	Priority  int      `json:"priority,omitempty"`
	Filler    bool     `json:"filler,omitempty"`
	Outline   Polygon  `json:"outline,omitempty"`
}

func (p Part) toJSON() partJSON {
	return partJSON{
		ID: p.ID, Length: p.Length, Width: p.Width, Min: p.Min, Max: p.Max, Quantity: p.Quantity,
		CanRotate: p.CanRotate, Value: p.Value, Priority: p.Priority, Filler: p.Filler, Outline: p.Outline,
	}
}
